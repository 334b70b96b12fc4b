"""The driver's tiredness and attention (Castillo, Grande and Calviño 2016, section 3.1).

The paper's matrices act on column vectors, in the order distracted, attentive, alert.
"""

from __future__ import annotations

import math

import numpy as np

from linebn.compiler._markov import transitions
from linebn.compiler._registry import formula
from linebn.network._table import Array

_MOST_TIRED = 1000.0


def tiredness_factor(hours: float, growth: float) -> float:
    """Eq. 1: a(t) = exp(δ t²), with t in hours. The printed minus sign is wrong. Capped at 1000."""
    return math.exp(min(growth * hours**2, math.log(_MOST_TIRED)))


def attention_rates(tiredness: float, eta: float, gamma1: float, gamma2: float, gamma3: float) -> Array:
    """Eq. 3, in 1/h. The last entry is negative, unlike the printed one, so that columns sum to zero."""
    recover = eta / tiredness
    lapse, drop, relax = gamma1 * tiredness, gamma2 * tiredness, gamma3 * tiredness
    return np.array([[-recover, lapse, drop], [recover, -lapse, relax], [0, 0, -(drop + relax)]])


def attention_drift(rates: Array, hours: float) -> Array:
    """Eq. 2 and 4: P(attention now | attention `hours` ago), with no cue between."""
    return transitions(rates, hours)


def attention_on_seeing(tiredness: float, lambda1: float, lambda2: float, epsilon: float, f: float) -> Array:
    """Eq. 5 and 6: P(attention after a cue | attention before it)."""
    effect = f / tiredness
    return np.array(
        [
            [max(0.0, 1 - (lambda1 + lambda2) * effect), 0, 0],
            [lambda1 * effect, (1 - effect) + epsilon * effect, 0],
            [lambda2 * effect, (1 - epsilon) * effect, 1],
        ]
    )


@formula("tiredness")
def tiredness_here() -> Array:
    """Tiredness is certain, as in the paper. Its value is the name of its one state."""
    return np.ones(1)


@formula("attention", "tiredness")
def attention_at_start(tiredness: float, recovery_rate: float, distraction_rate: float) -> Array:
    """The steady state of eq. 3: a driver whom no cue has alerted for a while."""
    lapse, recover = distraction_rate * tiredness, recovery_rate / tiredness
    return np.array(
        [[lapse / (lapse + recover), recover / (lapse + recover), 0] if lapse else [0.0, 1.0, 0.0]]
    )


@formula("attention", "attention", "tiredness")
def attention_at_cue(
    tiredness: float,
    leg_tiredness: float,
    leg_hours: float,
    salience: float,
    recovery_rate: float,
    distraction_rate: float,
    alert_distraction_rate: float,
    relaxation_rate: float,
    cue_wakes_probability: float,
    cue_alerts_probability: float,
    cue_missed_probability: float,
) -> Array:
    """Eq. 4 over the leg that ends here, then eq. 5 for the cue."""
    rates = attention_rates(
        leg_tiredness, recovery_rate, distraction_rate, alert_distraction_rate, relaxation_rate
    )
    seeing = attention_on_seeing(
        tiredness, cue_wakes_probability, cue_alerts_probability, cue_missed_probability, salience
    )
    return (seeing @ attention_drift(rates, leg_hours)).T[:, None, :]
