"""Run a plan on arrays.

Every step only multiplies and adds numbers that are not negative. Nothing cancels, so a probability of
1e-18 keeps the same relative accuracy as one of 0.5.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from string import ascii_letters
from typing import cast

import numpy as np

from linebn.inference._plan import Factor, Planner, Step
from linebn.network._table import Array, Table, dense

Kernel = Callable[..., Array]

# Below these sizes, einsum's plain loop is quicker than rearranging the operands for a matrix product.
_SMALL_STEP = 2000
_SMALL_MATRIX = 16


class Program:
    """The steps that lead to some results, each bound to the routine that suits its shape."""

    def __init__(self, planner: Planner, inputs: Sequence[Factor], results: Sequence[Factor]) -> None:
        self.steps = planner.steps_for(results)
        self._results = [factor.slot for factor in results]
        last_use = {operand.slot: at for at, step in enumerate(self.steps) for operand in step.operands}
        self._inputs = [
            (at, factor.slot)
            for at, factor in enumerate(inputs)
            if factor.slot in last_use or factor.slot in self._results
        ]
        for slot in self._results:
            last_use.pop(slot, None)
        self._code = [
            (
                _kernel(step, planner),
                [operand.slot for operand in step.operands],
                step.result.slot,
                [operand.slot for operand in step.operands if last_use.get(operand.slot) == at],
            )
            for at, step in enumerate(self.steps)
        ]

    def run(self, tables: Sequence[Table]) -> list[Array]:
        """Axes of length one are no part of a plan, and are dropped from the inputs."""
        values = {slot: dense(tables[at]).squeeze() for at, slot in self._inputs}
        for kernel, operands, result, spent in self._code:
            values[result] = kernel(*[values[slot] for slot in operands])
            for slot in spent:
                del values[slot]
        return [values[slot] for slot in self._results]


def _kernel(step: Step, planner: Planner) -> Kernel:
    variables = sorted({variable for operand in step.operands for variable in operand.scope})
    if len(step.operands) == 2 and len(variables) > len(step.result.scope):
        left, right = (set(operand.scope) for operand in step.operands)
        batch = left & right & set(step.result.scope)
        cells = planner.cells(variables)
        if cells > _SMALL_STEP and cells > _SMALL_MATRIX * planner.cells(batch):
            return _matrix_product(step)
    letter = dict(zip(variables, ascii_letters, strict=False))
    *operands, result = ("".join(map(letter.__getitem__, f.scope)) for f in (*step.operands, step.result))
    subscripts = f"{','.join(operands)}->{result}"
    return lambda *arrays: cast("Array", np.einsum(subscripts, *arrays))


def _matrix_product(step: Step) -> Kernel:
    left, right = (operand.scope for operand in step.operands)
    batch = [variable for variable in left if variable in right and variable in step.result.scope]
    inner = [variable for variable in left if variable not in step.result.scope]
    rows = [variable for variable in left if variable not in right]
    columns = [variable for variable in right if variable not in left]
    left_axes = [left.index(variable) for variable in batch + rows + inner]
    right_axes = [right.index(variable) for variable in batch + inner + columns]
    result_axes = [(batch + rows + columns).index(variable) for variable in step.result.scope]
    after_batch, after_rows, after_inner = len(batch), len(batch + rows), len(batch + inner)

    def kernel(first: Array, second: Array) -> Array:
        first, second = first.transpose(left_axes), second.transpose(right_axes)
        count, depth = prod(first.shape[:after_batch]), prod(first.shape[after_rows:])
        product = first.reshape(count, -1, depth) @ second.reshape(count, depth, -1)
        return product.reshape(first.shape[:after_rows] + second.shape[after_inner:]).transpose(result_axes)

    return kernel
