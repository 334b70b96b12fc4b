"""The tables of the incident A. Each is local and ends nothing, so their sum is a count for one trip."""

from __future__ import annotations

import numpy as np

from linebn.compiler._registry import formula
from linebn.compiler._severity import (
    energy_levels,
    impact_levels,
    normal_below,
    overspeed_incident,
    sometimes,
)
from linebn.compiler._speeds import Speeds
from linebn.line._leg import CONTROLS, HOLDS
from linebn.line._targets import ASPECTS, STOP
from linebn.network._table import Array

_LEVEL = np.arange(4)


@formula("incident", "speed", threshold="limit_kmh")
def overspeed(speeds: Speeds, limit_kmh: float, guard_probability: float) -> Array:
    """Eq. 10 against a limit, times the probability that the limit guards a real hazard."""
    return sometimes(np.array(guard_probability), overspeed_incident(speeds.kmh, limit_kmh))


@formula("incident", "speed")
def impact(
    speeds: Speeds, impact_minor_kmh: float, impact_medium_kmh: float, impact_severe_kmh: float
) -> Array:
    """The train hits something at whatever speed it still has."""
    return impact_levels(speeds.kmh, impact_minor_kmh, impact_medium_kmh, impact_severe_kmh)


@formula("incident", "speed", "aspect", "control")
def signal_passed(
    speeds: Speeds,
    braking_ms2: float,
    overlap_m: float,
    overrun_scatter: float,
    conflict_probability: float,
    impact_minor_kmh: float,
    impact_medium_kmh: float,
    impact_severe_kmh: float,
) -> Array:
    """Passing a signal at stop is at least a minor incident. Past the overlap, the train may hit something.

    It brakes from the signal on, unless it holds its speed there too.
    """
    moving = speeds.kmh > 0
    speeds_kmh = speeds.kmh[moving]
    past_overlap = np.ones((len(speeds_kmh), len(CONTROLS)))
    if overlap_m:
        overrun_m = (speeds_kmh / 3.6) ** 2 / (2 * braking_ms2)
        past_overlap[:] = normal_below(np.log(overrun_m / overlap_m) / overrun_scatter)[:, None]
        past_overlap[:, HOLDS] = 1
    collision = impact_levels(speeds_kmh, impact_minor_kmh, impact_medium_kmh, impact_severe_kmh)
    passed = sometimes(past_overlap * conflict_probability, collision[:, None, :])
    passed[..., 1] += passed[..., 0]
    passed[..., 0] = 0
    table = np.zeros((len(speeds), len(ASPECTS), len(CONTROLS), 4))
    table[..., 0] = 1
    table[moving, STOP] = passed
    return table


@formula("incident", "speed")
def hazard(speeds: Speeds, probability: float, severe_share: float, medium_share: float) -> Array:
    """An incident with a fixed probability for each passage."""
    return sometimes(np.array(probability), energy_levels(speeds.kmh, severe_share, medium_share))


@formula("incident", "speed", "infrastructure")
def track_hazard(
    speeds: Speeds, probability: float, damage_factor: float, severe_share: float, medium_share: float
) -> Array:
    """The same, with each level of damage to the track multiplying the probability."""
    levels = energy_levels(speeds.kmh, severe_share, medium_share)
    return sometimes(np.minimum(probability * damage_factor**_LEVEL, 1), levels[:, None, :])


@formula("incident", "speed", "terrain")
def terrain_hazard(
    speeds: Speeds, probability: float, damage_factor: float, severe_share: float, medium_share: float
) -> Array:
    """The same, with each level of instability multiplying the probability."""
    return track_hazard(speeds, probability, damage_factor, severe_share, medium_share)


@formula("incident", "speed", "attention")
def crossing_hazard(
    speeds: Speeds,
    crossing_probability: float,
    crossing_distraction_factor: float,
    severe_share: float,
    medium_share: float,
) -> Array:
    """The probability of the crossing's class, raised if the driver is too distracted to sound the horn."""
    probability = np.minimum(crossing_probability * np.array([crossing_distraction_factor, 1, 1]), 1)
    return sometimes(probability, energy_levels(speeds.kmh, severe_share, medium_share)[:, None, :])


@formula("incident", "speed", "rolling_stock", "infrastructure", "terrain")
def segment_hazard(
    speeds: Speeds,
    length_km: float,
    rolling_stock_rate: float,
    infrastructure_rate: float,
    terrain_rate: float,
    damage_factor: float,
    severe_share: float,
    medium_share: float,
) -> Array:
    """Three causes, each with a rate per km that its level of damage multiplies (section 4.1)."""
    weights = length_km * damage_factor**_LEVEL
    expected = (
        (rolling_stock_rate * weights)[:, None, None]
        + (infrastructure_rate * weights)[:, None]
        + terrain_rate * weights
    )
    table = np.einsum(
        "rit,va->vrita", -np.expm1(-expected), energy_levels(speeds.kmh, severe_share, medium_share)
    )
    table[..., 0] = np.exp(-expected)
    return np.asarray(table)
