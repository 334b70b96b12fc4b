"""The speed V: its states at each place, and its table.

Rounding to a grid would stop a train from ever braking over short legs. So each place has its own states:
the grid, the posted limits, and the exact speeds of the runs with few errors. Any other speed is shared
between its two neighbours so that v² keeps its mean.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import overload

import numpy as np

from linebn.line._course import Course
from linebn.line._leg import HOLDS
from linebn.line._targets import ASPECTS
from linebn.network._table import Array, SparseMap

_DECIMALS = 6  # squares that agree this far are one state
# What each control outcome adds to a run's count of errors. One lapse of attention can span many cues,
# so holding on after holding counts for little.
_ERRORS_BY_CONTROL = np.array([0, 1, 1, 1])[:, None]
_ERRORS_AFTER_HOLDING = np.array([0, 0.2, 1, 1])[:, None]
_MOST_EXACT = 64


class Speeds(Sequence[str]):
    """The states of one speed node, rising. Their names, such as v80 or v87_5, are made on demand."""

    def __init__(self, squares: Array) -> None:
        self.squares = squares
        self.kmh: Array = np.sqrt(squares)

    @cached_property
    def _names(self) -> tuple[str, ...]:
        for decimals in (1, 3, 6, 12):
            names = tuple(
                f"v{each:.{decimals}f}".rstrip("0").rstrip(".").replace(".", "_") for each in self.kmh
            )
            if len(set(names)) == len(names):
                break
        return names

    def __len__(self) -> int:
        return len(self.squares)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        return self._names[index]


def share_between_neighbours(squares: Array, states: Array) -> SparseMap:
    """Put each square on the states just below and just above it, in the shares that keep its mean."""
    lower = np.minimum(states.searchsorted(squares, "right"), len(states) - 1) - 1
    below, above = states[lower], states[lower + 1]
    gap = above - below
    return SparseMap(lower, (above - squares) / gap, (squares - below) / gap, len(states))


class SpeedTracker:
    """Builds the speed nodes in the order of travel, knowing how few errors lead to each speed at the cue."""

    def __init__(self, course: Course) -> None:
        self._course = course
        values = course.settings.line
        self._start_kmh: float = values["start_speed_kmh"]
        slip_kmh = max(course.settings.at[cue]["slip_kmh"] for cue in course.cues)
        fastest_kmh = max(self._start_kmh, max(each.speed_kmh for each in course.ceilings) + slip_kmh)
        steps = math.floor(fastest_kmh / values["speed_step_kmh"]) + 1
        self._grid = np.round((np.arange(steps + 1) * values["speed_step_kmh"]) ** 2, _DECIMALS)
        self._errors: Array  # the fewest, by speed at the cue, whether the last leg was held, and aspect
        self._known_states: dict[bytes, Speeds] = {}
        self._known_maps: dict[tuple[bytes, Speeds], SparseMap] = {}

    def at_start(self) -> tuple[Speeds, Array]:
        speeds = self._states(np.array([self._start_kmh**2]))
        self._begin_leg(0, speeds, np.tile([[0], [np.inf]], (1, 1, len(ASPECTS))))
        return speeds, np.ones(1)

    def aspect_changes(self, table: Array) -> None:
        """Take note of a new aspect node, since a speed that one aspect allows another may not."""
        self._errors = np.where(table > 0, self._errors[..., None], np.inf).min(axis=-2)

    def at_item(self, index: int, thresholds_kmh: Iterable[float]) -> tuple[Speeds, SparseMap]:
        """P(V | V at the cue, C, SS). If the item is a cue, the next leg begins from these states."""
        squares = self._leg.at(self._squares, self._course.positions_m[index]).round(_DECIMALS)
        errors = np.minimum(
            self._errors[:, :1] + _ERRORS_BY_CONTROL, self._errors[:, 1:] + _ERRORS_AFTER_HOLDING
        )
        # A threshold's state lies just under it, never over.
        thresholds = [math.floor(each**2 * 10**_DECIMALS + 1e-3) / 10**_DECIMALS for each in thresholds_kmh]
        reachable = [each for each in thresholds if each < self._grid[-1]]
        speeds = self._states(
            np.unique(np.concatenate([self._posted.squares, reachable, _exact(squares, errors)]))
        )
        table = self._map(squares, speeds)
        if index in self._course.legs:
            exact = table.upper_share == 0
            _, control, aspect = exact.nonzero()
            fewest = np.full((len(speeds), 2, len(ASPECTS)), np.inf)
            np.minimum.at(fewest, (table.lower[exact], 1 * (control == HOLDS), aspect), errors[exact])
            self._begin_leg(index, speeds, fewest)
        return speeds, table

    def over_segment(self, index: int) -> tuple[Speeds, SparseMap]:
        """The same for the root mean square speed over the segment after an item.

        It needs no exact states, because a segment's risk is linear in v².
        """
        start_m, end_m = self._course.positions_m[index : index + 2]
        return self._posted, self._map(
            self._leg.mean(self._squares, start_m, end_m).round(_DECIMALS), self._posted
        )

    def _begin_leg(self, cue: int, speeds: Speeds, errors: Array) -> None:
        self._leg = self._course.legs[cue]
        self._squares = self._leg.squares(speeds.squares)
        self._errors = errors
        posted = np.array([each**2 for each in self._leg.posted_kmh]).round(_DECIMALS)
        self._posted = self._states(np.union1d(self._grid, posted[posted < self._grid[-1]]))

    def _states(self, squares: Array) -> Speeds:
        if (key := squares.tobytes()) not in self._known_states:
            self._known_states[key] = Speeds(squares)
        return self._known_states[key]

    def _map(self, squares: Array, speeds: Speeds) -> SparseMap:
        if (key := (squares.tobytes(), speeds)) not in self._known_maps:
            self._known_maps[key] = share_between_neighbours(squares, speeds.squares)
        return self._known_maps[key]


def _exact(squares: Array, errors: Array) -> Array:
    """The squares that get a state: of runs with at most one error, and of fast runs with up to three.

    A distracted driver tends to err at several cues in a row, so the fast runs are not rare enough to
    leave to the grid. Where there are too many, faultless runs come first, then fast ones by their errors.
    """
    faultless = np.where(errors == 0, squares, 0).max(axis=(0, 1))
    rank = np.where(squares > faultless, errors, 2.5 * errors)
    chosen, rank = squares[rank <= 3], rank[rank <= 3]
    if len(chosen) <= _MOST_EXACT:
        return chosen
    distinct, first = np.unique(chosen[rank.argsort(kind="stable")], return_index=True)
    count = max(_MOST_EXACT, np.count_nonzero(first < np.count_nonzero(rank == 0)))
    return distinct[first.argsort()[:count]]
