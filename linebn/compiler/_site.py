"""The facts about a place that a formula can ask for by name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from linebn.compiler._attention import tiredness_factor
from linebn.compiler._speeds import Speeds
from linebn.line._course import Course
from linebn.line._curves import CURVE_PARAMETERS, curve_limit_kmh
from linebn.line._kinematics import deceleration_ms2
from linebn.line._parameters import SYSTEMS, failure_parameter
from linebn.line._quantity import Values


@dataclass(slots=True)
class Site:
    """An item, or the segment after it. `cue` is the latest cue before it."""

    course: Course
    index: int
    cue: int
    attributes: Values
    values: Values
    previous_atp: str
    limit_supervised: bool | None
    signal_supervised: bool | None
    speeds: Speeds | None = None

    def find(self, name: str) -> Any:
        if name in self.values:
            return self.values[name]
        return FACTS[name].find(self) if name in FACTS else self.attributes[name]

    def tiredness(self, hours: float) -> float:
        return tiredness_factor(hours + self.values["hours_driven_at_start"], self.values["tiredness_growth"])


class Fact(NamedTuple):
    """`reads` are the parameters that the fact depends on, and `needs` the attributes."""

    find: Callable[[Site], Any]
    reads: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()


_SIGNAL_RHO, _LIMIT_RHO = (
    tuple(failure_parameter(guarded, system) for system in SYSTEMS[:-1]) for guarded in ("signal", "limit")
)


def _signal_failures(site: Site) -> tuple[float, ...]:
    if site.signal_supervised is False:
        return (1.0,) * len(SYSTEMS)
    return (*(site.values[name] for name in _SIGNAL_RHO), 1.0)


def _limit_failures(site: Site) -> tuple[float, ...]:
    """A system that is told of a limit, by a beacon, guards it as well as it guards a signal."""
    if site.limit_supervised is False:
        return (1.0,) * len(SYSTEMS)
    rho = [site.values[name] for name in _LIMIT_RHO]
    if site.limit_supervised:
        rho = [min(each, site.values[name]) for each, name in zip(rho, _SIGNAL_RHO, strict=True)]
    return (*rho, 1.0)


def _next_stop_probability(site: Site) -> float:
    stop = site.course.signing.announces.get(site.index)
    return 0.0 if stop is None else float(site.course.settings.at[stop]["stop_probability"])


def _repeats(site: Site) -> bool:
    signing = site.course.signing
    return (
        site.index in signing.announces and signing.warnings[signing.announces[site.index]][0] != site.index
    )


def _since_cue(along: list[float], site: Site) -> float:
    return along[site.index] - along[site.cue]


def _length_km(site: Site) -> float:
    positions_m = site.course.positions_m
    return round(positions_m[site.index + 1] - positions_m[site.index], 3) / 1000


FACTS = {
    "speeds": Fact(lambda site: site.speeds),
    "tiredness": Fact(lambda site: site.tiredness(site.course.hours[site.index]), ("tiredness_growth",)),
    "leg_tiredness": Fact(
        lambda site: site.tiredness((site.course.hours[site.cue] + site.course.hours[site.index]) / 2),
        ("tiredness_growth",),
    ),
    "leg_hours": Fact(lambda site: _since_cue(site.course.hours, site)),
    "leg_km": Fact(lambda site: round(_since_cue(site.course.positions_m, site), 3) / 1000),
    "length_km": Fact(_length_km),
    "previous_atp": Fact(lambda site: site.previous_atp),
    "signal_failures": Fact(_signal_failures, _SIGNAL_RHO),
    "limit_failures": Fact(_limit_failures, _SIGNAL_RHO + _LIMIT_RHO),
    "next_stop_probability": Fact(_next_stop_probability),
    "announced": Fact(lambda site: bool(site.course.signing.warnings.get(site.index))),
    "repeats": Fact(_repeats),
    "braking_ms2": Fact(lambda site: deceleration_ms2(site.values)),
    "curve_limit_kmh": Fact(
        lambda site: curve_limit_kmh(site.attributes["radius"], site.values), CURVE_PARAMETERS, ("radius",)
    ),
    "crossing_probability": Fact(
        lambda site: site.values[f"{site.attributes['protection']}_crossing_probability"],
        tuple(f"{kind}_crossing_probability" for kind in ("passive", "lights", "barriers")),
        ("protection",),
    ),
}
