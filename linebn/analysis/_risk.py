"""Rank the places of a line by ENSI, the expected number of equivalent severe incidents in one trip."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from linebn.analysis._line_importance import Lever, levers
from linebn.compiler._assembly import Model, Place, compile_line
from linebn.inference._forward import marginals
from linebn.line._checks import Finding, findings
from linebn.line._items import SEGMENT, Line

_DAYS_PER_YEAR = 365


class _Levels(NamedTuple):
    none: float
    minor: float
    medium: float
    severe: float


@dataclass(frozen=True)
class Incident:
    """The risk of one item, or of the segment from `km` to `end_km`.

    `node` is its variable in the exported network. `probability` has the fields none, minor, medium, severe.
    """

    node: str
    name: str
    type: str
    km: float
    end_km: float
    ensi: float
    probability: _Levels
    origin: str


@dataclass(frozen=True)
class Assessment:
    """`incidents` go by falling risk. `ensi_per_year` is None unless the line gives its traffic."""

    name: str
    total_ensi: float
    ensi_per_year: float | None
    threshold: float
    variables: int
    findings: tuple[Finding, ...] = field(repr=False)
    incidents: tuple[Incident, ...] = field(repr=False)
    importance: tuple[Lever, ...] = field(repr=False)
    _model: Model = field(repr=False, compare=False)

    def _by_place(self) -> list[tuple[Place, Incident]]:
        """The incidents in the order of travel."""
        nodes, by_node = self._model.network.nodes, {each.node: each for each in self.incidents}
        places = (place for place in self._model.places if "incident" in place.nodes)
        return [(place, by_node[nodes[place.nodes["incident"]].name]) for place in places]


def assess(line: Line, *, importance: bool = False) -> Assessment:
    """Compile a line, infer every incident exactly, and rank them. `importance` ranks its causes too."""
    model = compile_line(line)
    values = model.course.settings.line
    risky = {place.nodes["incident"]: place for place in model.places if "incident" in place.nodes}
    incidents = []
    for node, marginal in sorted(marginals(model.network, risky).items()):
        place, levels = risky[node], _Levels(*(marginal / marginal.sum()).tolist())
        ensi = values["minor_weight"] * levels.minor + values["medium_weight"] * levels.medium + levels.severe
        name = model.network.nodes[node].name
        origin = "" if place.type.name == SEGMENT else line._items[place.item].origin
        incidents.append(
            Incident(name, place.name, place.type.name, place.km, place.end_km, ensi, levels, origin)
        )
    total = math.fsum(incident.ensi for incident in incidents)
    trains_per_day = values["trains_per_day"]
    return Assessment(
        name=line.name,
        total_ensi=total,
        ensi_per_year=None if trains_per_day is None else total * trains_per_day * _DAYS_PER_YEAR,
        threshold=values["risk_threshold"],
        variables=len(model.network),
        findings=findings(model.course),
        incidents=tuple(sorted(incidents, key=lambda incident: -incident.ensi)),
        importance=levers(model, total) if importance else (),
        _model=model,
    )
