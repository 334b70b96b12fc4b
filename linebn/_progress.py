"""Progress on standard error. It shows only under the command line, and only once work proves slow."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
_SHOWN = ContextVar("shown", default=False)
_QUIET_S, _BETWEEN_LINES_S = 0.7, 3.0


@contextmanager
def shown(wanted: bool = True) -> Iterator[None]:
    token = _SHOWN.set(wanted)
    try:
        yield
    finally:
        _SHOWN.reset(token)


def tracked(items: Iterable[_Item], title: str, total: int | None = None) -> Iterator[_Item]:
    """A bar on a terminal, and a line now and then in a log."""
    if not _SHOWN.get():
        yield from items
        return
    total = len(items) if isinstance(items, Sized) else total or 1
    terminal, left = sys.stderr.isatty(), iter(items)
    due = time.monotonic() + (_QUIET_S if terminal else _BETWEEN_LINES_S)
    for done, item in enumerate(left, 1):
        yield item
        if time.monotonic() > due and terminal:
            yield from _with_bar(left, title, done, total)
        elif time.monotonic() > due:
            print(f"{title}: {done / total:.0%}", file=sys.stderr, flush=True)
            due = time.monotonic() + _BETWEEN_LINES_S


def _with_bar(items: Iterator[_Item], title: str, done: int, total: int) -> Iterator[_Item]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total, completed=done)
        for item in items:
            yield item
            bar.advance(task)
