"""linebn compiles a railway line into a Bayesian network, and infers its risks exactly.

The names in `__all__` are the public interface. Everything else may change.
"""

from __future__ import annotations

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from linebn._errors import InputError
    from linebn.analysis._comparison import Comparison, compare
    from linebn.analysis._derailments import fit_derailments
    from linebn.analysis._explanation import Explanation, explain
    from linebn.analysis._inference import Inference, infer
    from linebn.analysis._quality import estimate_quality
    from linebn.analysis._quality_study import study_quality
    from linebn.analysis._railway import assess_lines
    from linebn.analysis._risk import Assessment, Incident, assess
    from linebn.analysis._sensitivity import sensitivity
    from linebn.analysis._trees import analyse_tree
    from linebn.analysis._uncertainty import uncertainty
    from linebn.analysis.remedies._suggesting import suggest
    from linebn.formats._counts import read_counts
    from linebn.formats._delay_log import read_delays
    from linebn.formats._export import to_pgmpy, write_xmlbif
    from linebn.formats._line_file import read_line
    from linebn.formats._line_writer import write_line
    from linebn.formats._maps import area_weights
    from linebn.formats._parameter_file import write_switch_rate
    from linebn.formats._pgmpy import from_pgmpy
    from linebn.formats._xmlbif_reader import read_xmlbif
    from linebn.formats.importers._importing import Import, import_line
    from linebn.formats.trees._reading import read_tree
    from linebn.line._checks import Finding, check
    from linebn.line._items import Line
    from linebn.network._building import BayesianNetwork
    from linebn.report._saving import write_report
    from linebn.shapes.trees._model import Tree

__version__ = "0.1.0"
__all__ = [
    "Assessment",
    "BayesianNetwork",
    "Comparison",
    "Explanation",
    "Finding",
    "Import",
    "Incident",
    "Inference",
    "InputError",
    "Line",
    "Tree",
    "analyse_tree",
    "area_weights",
    "assess",
    "assess_lines",
    "check",
    "compare",
    "estimate_quality",
    "explain",
    "fit_derailments",
    "from_pgmpy",
    "import_line",
    "infer",
    "read_counts",
    "read_delays",
    "read_line",
    "read_tree",
    "read_xmlbif",
    "sensitivity",
    "study_quality",
    "suggest",
    "to_pgmpy",
    "uncertainty",
    "write_line",
    "write_report",
    "write_switch_rate",
    "write_xmlbif",
]

# Loaded on first use, so that a command pays only for what it needs.
_HOMES = {
    "_errors": ("InputError",),
    "analysis._comparison": ("Comparison", "compare"),
    "analysis._derailments": ("fit_derailments",),
    "analysis._explanation": ("Explanation", "explain"),
    "analysis._inference": ("Inference", "infer"),
    "analysis._quality": ("estimate_quality",),
    "analysis._quality_study": ("study_quality",),
    "analysis._railway": ("assess_lines",),
    "analysis._risk": ("Assessment", "Incident", "assess"),
    "analysis._sensitivity": ("sensitivity",),
    "analysis._trees": ("analyse_tree",),
    "analysis._uncertainty": ("uncertainty",),
    "analysis.remedies._suggesting": ("suggest",),
    "formats._counts": ("read_counts",),
    "formats._delay_log": ("read_delays",),
    "formats._export": ("to_pgmpy", "write_xmlbif"),
    "formats._line_file": ("read_line",),
    "formats._line_writer": ("write_line",),
    "formats._maps": ("area_weights",),
    "formats._parameter_file": ("write_switch_rate",),
    "formats._pgmpy": ("from_pgmpy",),
    "formats._xmlbif_reader": ("read_xmlbif",),
    "formats.importers._importing": ("Import", "import_line"),
    "formats.trees._reading": ("read_tree",),
    "line._checks": ("Finding", "check"),
    "line._items": ("Line",),
    "network._building": ("BayesianNetwork",),
    "report._saving": ("write_report",),
    "shapes.trees._model": ("Tree",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(_import_module(f"linebn.{module}"), name)
    raise AttributeError(f"module 'linebn' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
