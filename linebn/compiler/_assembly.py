"""Walk along a line and add to the network the nodes that each item's spec declares."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from linebn.compiler._formulas import FORMULAS
from linebn.compiler._site import Site
from linebn.compiler._speeds import SpeedTracker
from linebn.compiler._variables import CUE_SPEED, VARIABLES
from linebn.line._course import Course
from linebn.line._items import ItemType, Line, NodeSpec
from linebn.line._supervision import supervision
from linebn.network._network import Network, Node
from linebn.network._table import Array, Table


class Place(NamedTuple):
    """An item, or the segment after it, with its nodes by variable. `item` is an index into the line."""

    item: int
    type: ItemType
    name: str
    km: float
    end_km: float
    nodes: Mapping[str, int]


@dataclass(frozen=True, eq=False)
class Model:
    """A line with its network."""

    course: Course
    network: Network
    places: tuple[Place, ...]

    def ensi_weights(self) -> dict[int, Array]:
        """For each incident node, what each of its states counts."""
        values = self.course.settings.line
        weights = np.array([0, values["minor_weight"], values["medium_weight"], 1])
        return {place.nodes["incident"]: weights for place in self.places if "incident" in place.nodes}


def compile_line(line: Line) -> Model:
    course = Course(line)
    limit_supervised, signal_supervised = supervision(course)
    assembler = _Assembler(course)
    places = []
    cue, atp = 0, "SR"
    for index, item in enumerate(course.items):
        overrides = limit_supervised.get(index), signal_supervised.get(index)
        site = Site(course, index, cue, item.attributes, course.settings.at[index], atp, *overrides)
        places.append(Place(index, item.type, item.label, item.km, item.km, assembler.add(item.type, site)))
        cue, atp = index if item.type.cue else cue, item.attributes.get("atp", atp)
        following = course.items[min(index + 1, len(course.items) - 1)]
        if following.position_m > item.position_m:
            site = Site(course, index, cue, {}, course.settings.after[index], atp, None, None)
            start_km = item.attributes.get("to_km", item.km)
            name = f"km {start_km:.3f} to {following.km:.3f}"
            nodes = assembler.add(line._segment, site)
            places.append(Place(index, line._segment, name, start_km, following.km, nodes))
    return Model(course, Network(line.name, tuple(assembler.nodes)), tuple(places))


class _Assembler:
    def __init__(self, course: Course) -> None:
        self.nodes: list[Node] = []
        self._speeds = SpeedTracker(course)
        self._carried: dict[str, int] = {}
        self._tables: dict[tuple[Any, ...], Array] = {}

    def add(self, item_type: ItemType, site: Site) -> dict[str, int]:
        """Add one subnetwork, and return its nodes by variable."""
        own: dict[str, int] = {}
        suffix = f"{site.index + 1}_{re.sub('[^A-Za-z0-9]', '', item_type.name)}"
        for spec in item_type.nodes:
            variable = VARIABLES[spec.variable]
            parents = tuple([own[name] if name in own else self._carried[name] for name in spec.parents])
            states, table = (
                self._speed(spec, item_type, site) if spec.variable == "speed" else self._other(spec, site)
            )
            own[spec.variable] = len(self.nodes)
            self.nodes.append(Node(variable.symbol + suffix, states, parents, table))
        self._carried.update({name: node for name, node in own.items() if VARIABLES[name].carried})
        if item_type.cue:
            self._carried[CUE_SPEED] = own["speed"]
        return own

    def _speed(self, spec: NodeSpec, item_type: ItemType, site: Site) -> tuple[Sequence[str], Table]:
        table: Table
        if spec.formula == "speed_at_start":
            site.speeds, table = self._speeds.at_start()
        elif spec.formula == "speed_over_segment":
            site.speeds, table = self._speeds.over_segment(site.index)
        else:
            thresholds = [
                _argument(other, name, site)
                for other in item_type.nodes
                if other.formula in FORMULAS and (name := FORMULAS[other.formula].threshold)
            ]
            site.speeds, table = self._speeds.at_item(site.index, thresholds)
        return site.speeds, table

    def _other(self, spec: NodeSpec, site: Site) -> tuple[Sequence[str], Table]:
        formula = FORMULAS[spec.formula]
        arguments = [_argument(spec, name, site) for name in formula.arguments]
        if (table := self._tables.get(key := (spec.formula, *arguments))) is None:
            table = self._tables[key] = np.asarray(formula.function(*arguments), dtype=np.float64)
            table.flags.writeable = False
        if spec.variable == "aspect":
            self._speeds.aspect_changes(table)
        elif spec.variable == "tiredness":
            return (f"x{site.find('tiredness'):.4f}".replace(".", "_"),), table
        return VARIABLES[spec.variable].states, table


def _argument(spec: NodeSpec, name: str, site: Site) -> Any:
    source = spec.arguments.get(name, name)
    return site.find(source) if isinstance(source, str) else source
