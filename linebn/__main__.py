from linebn.cli._main import main

main()
