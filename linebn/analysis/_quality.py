"""Estimate G(t, z), the probability that no delay within the horizon t exceeds the threshold z."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from linebn._errors import InputError, unknown
from linebn.inference._forward import marginals
from linebn.line._items import Source
from linebn.network._network import Network
from linebn.shapes.quality._inputs import (
    LARGEST,
    MINUTES,
    DelayLog,
    Prior,
    Span,
    beta_prior,
    duration,
    gamma_prior,
    time_unit,
)
from linebn.shapes.quality._laws import Beta, Gamma, IndexLaw
from linebn.shapes.quality._network import as_network

_ROWS = ("faults", "exceedances", "maxima")
# Together, these are Jeffreys' prior on the rate of exceedances.
_VAGUE_RATE, _VAGUE_EXCEEDANCE = Gamma(1.0, math.inf), Beta(0.5, 0.5)
_CURVE_POINTS, _MOST_THRESHOLDS = 48, 8


class _Bayes(NamedTuple):
    mean: float
    sd: float
    q05: float
    q95: float


class _NegativeLogGamma(NamedTuple):
    shape: float
    scale: float
    mean: float
    exact: bool


class _Curve(NamedTuple):
    threshold_minutes: float | None
    times: tuple[float, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class Quality:
    """Times and rates are in `unit`. All but `curves` is about the first threshold.

    `ml` is None where nothing was observed. `network_mean` is the engine's answer for `bayes.mean`.
    """

    name: str
    case: str
    unit: str
    horizon: float
    threshold_minutes: float | None
    period: float | None
    faults: int | None
    exceedances: int | None
    bayes: _Bayes
    ml: float | None
    negative_log_gamma: _NegativeLogGamma | None
    network_mean: float
    rate: Gamma | float
    exceedance: Beta | float
    curves: tuple[_Curve, ...] = field(repr=False)
    notes: tuple[str, ...]
    _network: Network = field(repr=False, compare=False)
    _sources: tuple[Source, ...] = field(repr=False, compare=False)


class _Belief(NamedTuple):
    """What is known at one threshold. `ml_rate` is that of exceedances."""

    case: str
    rate: Gamma | float
    exceedance: Beta | float
    ml_rate: float | None

    def at(self, time: float) -> float:
        if isinstance(self.rate, Gamma):
            return IndexLaw(self.rate, self.exceedance).mean(time)
        assert isinstance(self.exceedance, float)
        return math.exp(-self.rate * self.exceedance * time)


def estimate_quality(
    log: DelayLog | None = None,
    *,
    faults: int | None = None,
    exceedances: int | None = None,
    period: Span | None = None,
    horizon: Span = 1,
    unit: str = "month",
    thresholds: Iterable[Span] | Span = (),
    rate_prior: Prior | None = None,
    exceedance_prior: Prior | None = None,
    mean_delay: Span | None = None,
    exceedance_probability: float | None = None,
    rate: float | None = None,
    rows: str = "faults",
    maxima_of: Span = 1,
) -> Quality:
    """From a log, from counts, or from a known `rate`. Delays are in minutes, and other times in `unit`.

    `mean_delay` (of exponential delays) or `exceedance_probability` says that their distribution is known.
    `rows` tells what a log holds: all faults, only exceedances, or the maxima of periods of `maxima_of`.
    """
    unit, notes = time_unit(unit), list(log.notes if log else ())
    listed = [thresholds] if isinstance(thresholds, str | int | float) else thresholds
    limits: list[float | None] = [duration("threshold", each, "minute") for each in listed] or [None]
    mean = None if mean_delay is None else duration("mean delay", mean_delay, "minute", False)
    time = duration("horizon", horizon, unit)
    watched = None if period is None else duration("period", period, unit)
    _check_numbers(faults, exceedances, exceedance_probability, rate)
    known = mean is not None or exceedance_probability is not None
    counts = faults is not None or exceedances is not None
    if rows not in _ROWS:
        raise InputError(unknown("kind of rows", rows, _ROWS))
    for wrong, words in (
        (log and counts, "give a log, or --faults and --exceedances, but not both"),
        (not log and rows != "faults", "--rows tells what a log holds, but there is no log"),
        ((log or mean) and limits == [None], "give --threshold: the longest acceptable delay, in minutes"),
        (
            mean and exceedance_probability is not None,
            "give --mean-delay or --exceedance-probability, not both",
        ),
        (known and exceedance_prior, "an exceedance that is known takes no --exceedance-prior"),
        (
            rate is not None and (log or counts or rate_prior or period),
            "a known --rate takes no data or prior",
        ),
        (rate is not None and not known, "--rate needs --mean-delay or --exceedance-probability"),
        (
            rows == "maxima" and not mean,
            "maxima need --mean-delay: alone, they cannot tell the rate of faults",
        ),
        (
            len(limits) > 1 and not (mean or (log and not known)),
            "several thresholds need a log or --mean-delay",
        ),
        (len(limits) > _MOST_THRESHOLDS, f"give at most {_MOST_THRESHOLDS} thresholds"),
        (counts and period is None, "give --period: the time in which they were counted"),
        (period and not (log or counts), "give --faults, --exceedances or both for that period"),
        (
            faults and exceedances is None and not known,
            "give --exceedances, or --mean-delay with --threshold",
        ),
    ):
        if wrong:
            raise InputError(words)
    priors = (
        Gamma(*gamma_prior(rate_prior)) if rate_prior else _VAGUE_RATE,
        Beta(*beta_prior(exceedance_prior)) if exceedance_prior else _VAGUE_EXCEEDANCE,
    )
    length = duration("period of a maximum", maxima_of, unit, False)
    if log and watched is None:
        watched = _watched(log, unit, length if rows == "maxima" else None, notes)
    if rate is None and not watched and (log or faults or exceedances or not rate_prior):
        raise InputError(
            "there is nothing to estimate from. Give a log, or --faults and --exceedances with a --period"
            " above 0"
        )
    if log:
        faults, exceedances = len(log.minutes) if rows == "faults" else None, _above(log, limits[0])
    chances = [math.exp(-(each or 0) / mean) if mean else exceedance_probability for each in limits]
    if rate is not None:
        beliefs = [_Belief("known rate", float(rate), float(each or 0), None) for each in chances]
    elif known:
        if log and mean and rows == "maxima":
            case, count, exposure = "maxima only", *_maxima(log, watched or 0, length, mean)
            exceedances = None
        elif faults is None and exceedances is not None:
            case, count, exposure = (
                "known delays, exceedances only",
                exceedances,
                (chances[0] or 0) * (watched or 0),
            )
        else:
            case, count, exposure = "known delays", faults or 0, watched or 0
        if not exposure and (count or not rate_prior):
            raise InputError("with an exceedance probability of 0, these data cannot tell the rate of faults")
        beliefs = [
            _Belief(case, priors[0].updated(count, exposure), q, q * count / exposure if exposure else None)
            for q in (float(each or 0) for each in chances)
        ]
    else:
        if rows == "exceedances" and min(each or 0 for each in limits) < (limits[0] or 0):
            raise InputError("a log of exceedances cannot tell of a threshold below the first")
        above = [_above(log, each) for each in limits] if log else [exceedances]
        beliefs = [_unknown_delays(*priors, faults, each, watched or 0) for each in above]
        if exceedance_prior and len(limits) > 1:
            notes.append("the one exceedance prior was used for every threshold")
    if rate is None and not (rate_prior and (known or exceedance_prior)):
        notes.append("where no prior was given, a vague one was used: flat on the rate, Beta(0.5, 0.5) on Q")
    first, name = beliefs[0], log.name if log else "Service quality"
    network = as_network(name, first.rate, first.exceedance, time)
    times = tuple(np.linspace(0, 2 * time, _CURVE_POINTS + 1).tolist())
    return Quality(
        name=name,
        case=first.case,
        unit=unit,
        horizon=time,
        threshold_minutes=limits[0],
        period=watched,
        faults=faults,
        exceedances=exceedances,
        bayes=_bayes(first, time),
        ml=None if first.ml_rate is None else math.exp(-first.ml_rate * time),
        negative_log_gamma=_negative_log_gamma(first, time),
        network_mean=float(marginals(network, {2})[2][1]),
        rate=first.rate,
        exceedance=first.exceedance,
        curves=tuple(
            _Curve(limit, times, tuple(map(each.at, times)))
            for limit, each in zip(limits, beliefs, strict=True)
        ),
        notes=tuple(notes),
        _network=network,
        _sources=log._sources if log else (),
    )


def _check_numbers(
    faults: int | None, exceedances: int | None, chance: float | None, rate: float | None
) -> None:
    for name, count in (("faults", faults), ("exceedances", exceedances)):
        if count is not None and not (0 <= count <= LARGEST and count == int(count)):
            raise InputError(f"the count of {name} is {count}, but must be a whole number from 0 to 1e12")
    if faults is not None and (exceedances or 0) > faults:
        raise InputError(f"{exceedances} exceedances cannot come from {faults} faults")
    if not 0 <= (chance or 0) <= 1:
        raise InputError(f"the exceedance probability is {chance}, but must be from 0 to 1")
    if not 0 <= (rate or 0) <= LARGEST:
        raise InputError(f"the rate is {rate}, but must be from 0 to 1e12")


def _above(log: DelayLog, threshold: float | None) -> int:
    return sum(each > (threshold or 0) for each in log.minutes)


def _watched(log: DelayLog, unit: str, each_row: float | None, notes: list[str]) -> float:
    span = None if log.days is None else log.days * MINUTES["day"] / MINUTES[unit]
    if each_row and (span is None or log._guess):
        if span and span > (len(log.minutes) + 0.5) * each_row:
            raise InputError(
                f"{log._sources[0].path}: the dates span more periods than there are rows. "
                "Give --period, or --from and --to; the periods that are missing then count as empty"
            )
        return len(log.minutes) * each_row
    if span is None:
        raise InputError(f"{log._sources[0].path}: no dates tell how long the log was kept. Give --period")
    notes.extend(filter(None, [log._guess]))
    return span


def _maxima(log: DelayLog, watched: float, length: float, mean_delay: float) -> tuple[int, float]:
    """The count of periods with a fault, and τ Σ exp(-βy) over all periods, an empty one having y = 0."""
    if (missing := round(watched / length) - len(log.minutes)) < 0:
        raise InputError(f"{log._sources[0].path}: there are more maxima than periods in the time watched")
    return _above(log, 0), length * (
        missing + math.fsum(math.exp(-each / mean_delay) for each in log.minutes)
    )


def _unknown_delays(
    rate: Gamma, chance: Beta, faults: int | None, above: int | None, period: float
) -> _Belief:
    ml_rate = (above or 0) / period if period else None
    if faults is None and above is not None:
        if not math.isclose(rate.shape, sum(chance), rel_tol=1e-9):
            raise InputError(
                "give --faults. Exceedances alone suffice only where the priors have SHAPE = R + S"
            )
        return _Belief("exceedances only", Gamma(chance.r, rate.scale).updated(above, period), 1.0, ml_rate)
    faults, above = faults or 0, above or 0
    after = Beta(chance.r + above, chance.s + (faults - above))
    return _Belief("unknown delays", rate.updated(faults, period), after, ml_rate)


def _bayes(belief: _Belief, time: float) -> _Bayes:
    mean = belief.at(time)
    if not isinstance(belief.rate, Gamma) or not time:
        return _Bayes(mean, 0.0, mean, mean)
    law = IndexLaw(belief.rate, belief.exceedance)
    return _Bayes(mean, law.sd(time), law.quantile(time, 0.05), law.quantile(time, 0.95))


def _negative_log_gamma(belief: _Belief, time: float) -> _NegativeLogGamma | None:
    if not isinstance(belief.rate, Gamma):
        return None
    (shape, scale), exact = IndexLaw(belief.rate, belief.exceedance).negative_log_gamma(time)
    return _NegativeLogGamma(shape, scale, math.exp(-shape * math.log1p(scale)), exact)
