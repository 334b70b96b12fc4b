"""What the driver decides at a cue, and what comes of it (Castillo et al., sections 2.1 and 4.1 to 4.3).

A distracted driver does nothing, an alert one is always right, and an attentive one errs now and then.
"""

from __future__ import annotations

import numpy as np

from linebn.compiler._registry import formula
from linebn.line._targets import ASPECTS
from linebn.network._table import Array


def amplified(tiredness: float, *errors: float) -> list[float]:
    """P(correct) and each P(error) of a tired driver. The errors together are capped at one."""
    total = sum(errors) * tiredness
    return [max(0.0, 1 - total), *(error * tiredness / max(1.0, total) for error in errors)]


def control_outcome(rho: Array, kappa1: float, kappa2: float) -> Array:
    """Eq. 7 as P(C | DE, S), with the axes (DE, *rho's axes, C). Summing C out gives the printed formula."""
    table = np.zeros((3, *rho.shape, 4))
    table[0, ..., 0] = 1
    table[1, ..., 0], table[1, ..., 1] = 1 - rho, rho
    table[2, ..., 0] = np.maximum(1 - rho * (kappa1 + kappa2), 0)
    table[2, ..., 2], table[2, ..., 3] = kappa1 * rho, kappa2 * rho
    return table


def control_outcome_at_sign(by_speed_decision: Array, errors: int) -> Array:
    """Eq. 8, with the axes (DE, DS, ...): a wrong decision at the sign acts as error I does in eq. 7."""
    omitted = np.broadcast_to(by_speed_decision[1], by_speed_decision.shape)
    return np.stack([by_speed_decision, *[omitted] * errors], axis=1)


@formula("speed_decision", "attention", "tiredness")
def speed_decision(tiredness: float, omission_probability: float, slip_probability: float) -> Array:
    """DE: error I leaves the speed unchanged, error II picks a wrong one."""
    return np.array([[0, 1, 0], amplified(tiredness, omission_probability, slip_probability), [1, 0, 0]])[
        :, None
    ]


@formula("action", "attention", "tiredness")
def action(tiredness: float, misreading_probability: float) -> Array:
    """DA: the driver's own reaction to a sign or signal."""
    return np.array([[0, 1], amplified(tiredness, misreading_probability), [1, 0]])[:, None]


@formula("failure")
def technical_failure(technical_failure_probability: float) -> Array:
    """TF: the equipment fails to carry the action out."""
    return np.array([1 - technical_failure_probability, technical_failure_probability])


@formula("sign_decision", "action", "failure")
def sign_decision() -> Array:
    """DS: correct if the action is, and nothing fails."""
    return np.identity(2).take([[0, 1], [1, 1]], axis=0)


@formula("signal_decision", "action", "failure", "aspect")
def signal_decision() -> Array:
    """AS: a wrong or failed action is harmless at free, error I at an announcement, error II at stop."""
    wrong = list(range(len(ASPECTS)))
    return np.identity(3).take([[[0, 0, 0], wrong], [wrong, wrong]], axis=0)


@formula("control", "speed_decision", "protection", "aspect")
def control(
    limit_failures: tuple[float, ...],
    signal_failures: tuple[float, ...],
    slip_slow_share: float,
    slip_fast_share: float,
) -> Array:
    """Eq. 7. Under a free aspect ρ is that for speed limits, and under the others that for signals."""
    rho = np.array([limit_failures, signal_failures, signal_failures]).T
    return control_outcome(rho, slip_slow_share, slip_fast_share)


@formula("control", "speed_decision", "sign_decision", "protection", "aspect")
def control_at_sign(
    limit_failures: tuple[float, ...],
    signal_failures: tuple[float, ...],
    slip_slow_share: float,
    slip_fast_share: float,
) -> Array:
    """Eq. 8."""
    return control_outcome_at_sign(
        control(limit_failures, signal_failures, slip_slow_share, slip_fast_share), 1
    )


@formula("control", "speed_decision", "signal_decision", "protection", "aspect")
def control_at_signal(
    limit_failures: tuple[float, ...],
    signal_failures: tuple[float, ...],
    slip_slow_share: float,
    slip_fast_share: float,
) -> Array:
    """Eq. 8, with AS in the place of DS."""
    return control_outcome_at_sign(
        control(limit_failures, signal_failures, slip_slow_share, slip_fast_share), 2
    )


@formula("control")
def control_at_start() -> Array:
    """The trip exists because the driver set off as intended."""
    return np.array([1.0, 0, 0, 0])
