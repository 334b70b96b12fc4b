"""Carry a message across one piece, and read marginals on the way."""

from __future__ import annotations

from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from linebn.inference._execute import Program
from linebn.inference._junction_tree import JunctionTree
from linebn.inference._partition import Piece
from linebn.inference._plan import Planner, Scope, connected
from linebn.network._network import Network
from linebn.network._table import Array


class Part(NamedTuple):
    """The joint distribution of some separator nodes, an axis for each."""

    nodes: tuple[int, ...]
    values: Array


Message = tuple[Part, ...]
"""A distribution over a separator, as a product of independent parts. Nodes with one state are left out."""


class _Shape(NamedTuple):
    """All that a plan depends on. Variables are numbered within the piece, its inlet first."""

    sizes: tuple[int, ...]
    arriving: tuple[Scope, ...]
    families: tuple[Scope, ...]
    outlet: Scope
    wanted: Scope


def propagate(
    network: Network, piece: Piece, arriving: Message, wanted: Container[int]
) -> tuple[Message, dict[int, Array]]:
    """The message that leaves the piece, and the marginals of its `wanted` nodes."""
    sizes, nodes = network.sizes, network.nodes
    own = [node for node in range(piece.start, piece.stop) if sizes[node] > 1]
    variables = [node for node in piece.inlet if sizes[node] > 1] + own
    local = {node: at for at, node in enumerate(variables)}
    asked = [node for node in own if node in wanted]
    shape = _Shape(
        tuple([_size_class(sizes[node]) for node in variables]),
        tuple([tuple([local[node] for node in part.nodes]) for part in arriving]),
        tuple(
            [tuple([local[each] for each in (*nodes[node].parents, node) if each in local]) for node in own]
        ),
        tuple([local[node] for node in piece.outlet if node in local]),
        tuple([local[node] for node in asked]),
    )
    program, scopes = _plan(shape)
    results = program.run([part.values for part in arriving] + [nodes[node].table for node in own])
    leaving = tuple(
        Part(tuple([variables[at] for at in scope]), values)
        for scope, values in zip(scopes, results, strict=False)
    )
    marginals = dict(zip(asked, results[len(scopes) :], strict=True))
    for node in range(piece.start, piece.stop):
        if sizes[node] == 1 and node in wanted:
            marginals[node] = np.ones(1)
    return leaving, marginals


def _size_class(size: int) -> int:
    """Large variables are planned for by their order of size, so that similar pieces share a plan."""
    return size if size <= 8 else 32 if size <= 128 else 1 << size.bit_length()


@lru_cache(maxsize=4096)
def _plan(shape: _Shape) -> tuple[Program, list[Scope]]:
    planner = Planner(shape.sizes)
    arriving = [planner.given(scope, scope) for scope in shape.arriving]
    tables = [planner.given(family, family[-1:]) for family in shape.families]
    tree = JunctionTree(planner, arriving + tables, [shape.outlet])
    outlet = tree.attach(shape.outlet, [])
    leaving = [planner.join(group, shape.outlet) for group in connected(tree.arriving(outlet))]
    marginals = [
        planner.join(planner.eliminate(tree.around(variable), [variable]), [variable])
        for variable in shape.wanted
    ]
    return Program(planner, arriving + tables, leaving + marginals), [part.scope for part in leaving]
