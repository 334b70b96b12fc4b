"""The forward sweep: piece after piece, carrying the joint distribution of the separator.

A piece costs the same wherever it lies, so the time is linear in the length of the chain.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence

from linebn.inference._partition import Piece, partition
from linebn.inference._propagate import Message, propagate
from linebn.network._network import Network
from linebn.network._table import Array


def marginals(
    network: Network, wanted: Container[int] | None = None, pieces: Sequence[Piece] | None = None
) -> dict[int, Array]:
    """P(node) for each wanted node, by position; for all nodes if none are named."""
    found: dict[int, Array] = {}
    message: Message = ()
    for piece in partition(network) if pieces is None else pieces:
        message, fresh = propagate(network, piece, message, range(len(network)) if wanted is None else wanted)
        found.update(fresh)
    return found


def inlets(network: Network, pieces: Sequence[Piece]) -> Iterator[Message]:
    """The joint distribution of each piece's inlet."""
    message: Message = ()
    for piece in pieces:
        yield message
        message, _ = propagate(network, piece, message, ())
