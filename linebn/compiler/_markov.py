"""The matrix exponential of a small Markov process, accurate in every entry."""

from __future__ import annotations

import math

import numpy as np

from linebn.network._table import Array

_TERMS = 12  # at a norm of 1/8, what is left out is below 1e-16 of any entry up to three jumps away


def transitions(generator: Array, duration: float) -> Array:
    """exp(generator × duration), for a generator whose columns sum to zero.

    A general routine is accurate against the norm, which says nothing of an entry of 1e-18. Shifting the
    diagonal leaves no negative number, so the series and the squarings only ever add.
    """
    scaled = generator * duration
    shift = -float(scaled.diagonal().min())
    squarings = max(0, math.ceil(math.log2(8 * shift))) if shift else 0
    identity = np.identity(len(generator))
    step = (scaled + shift * identity) / 2**squarings
    result = identity
    for order in range(_TERMS, 0, -1):
        result = identity + step @ result / order
    result = result / result.sum(axis=0)
    for _ in range(squarings):
        result = result @ result
    normalised: Array = result / result.sum(axis=0)
    return normalised
