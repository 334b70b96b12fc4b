"""The aspect SS. It is that of the latest signal, and it picks the target for each leg (eq. 9)."""

from __future__ import annotations

import numpy as np

from linebn.compiler._registry import formula
from linebn.network._table import Array


@formula("aspect")
def aspect_at_start(next_stop_probability: float) -> Array:
    """A stop signal in sight of the start is announced by the start."""
    return np.array([1 - next_stop_probability, next_stop_probability, 0])


@formula("aspect", "aspect")
def aspect_at_distant_signal(next_stop_probability: float, repeats: bool) -> Array:
    """A distant signal never shows stop. A second one for the same stop signal repeats the first."""
    if repeats:
        return np.identity(3)[[0, 1, 1]]
    return np.tile(aspect_at_start(next_stop_probability), (3, 1))


@formula("aspect", "aspect")
def aspect_at_stop_signal(stop_probability: float, next_stop_probability: float, announced: bool) -> Array:
    """Stop follows a stop announcement. If the signal is not at stop, it may announce the next one.

    After a stop the driver goes on prepared to stop again, and meets a stop with the usual probability.
    """
    stop = np.array([0, 1, stop_probability] if announced else [stop_probability] * 3)
    table: Array = np.outer(1 - stop, aspect_at_start(next_stop_probability)) + np.outer(stop, [0, 0, 1])
    return table
