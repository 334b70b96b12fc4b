"""How a sum of rewards over many nodes is shared among the states of every node, from one backward sweep.

A flag runs along the network, and each rewarded node raises it with a tiny probability in proportion
to its reward. Given that the flag is up at the end, a state's posterior is its share of the expected sum.
The only error is that of two raisings at once, which is far below rounding.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from linebn.inference._posterior import posterior
from linebn.network._network import Network, Node
from linebn.network._table import Array, SparseMap, Table, ready

_TINY = 1e-30


def weighted_marginals(
    network: Network, rewards: Mapping[int, Array], prior: Mapping[int, Array]
) -> dict[int, Array]:
    """E[sum × 1(node = state)] / E[sum]. States whose `prior` is 0 are left out of the sweep."""
    kept = {
        at: np.arange(len(node.states))
        if isinstance(ready(node.table), SparseMap)
        else np.flatnonzero(prior[at])
        for at, node in enumerate(network.nodes)
    }
    nodes = [Node("flag", ("down", "up"), (), np.array([1.0, 0]))]
    position, flag = {}, 0
    for at, node in enumerate(network.nodes):
        table = _restricted(ready(node.table), [kept[each] for each in (*node.parents, at)])
        position[at] = len(nodes)
        nodes.append(
            Node(str(at), [""] * len(kept[at]), tuple(position[each] for each in node.parents), table)
        )
        if at in rewards:
            raised = np.stack([_TINY * rewards[at][kept[at]], np.ones(len(kept[at]))])
            nodes.append(
                Node(f"flag {at}", ("down", "up"), (flag, position[at]), np.stack([1 - raised, raised], -1))
            )
            flag = len(nodes) - 1
    found = posterior(Network(network.name, tuple(nodes)), {flag: np.array([0.0, 1])}).marginals
    shares = {at: np.zeros(size) for at, size in enumerate(network.sizes)}
    for at, share in shares.items():
        share[kept[at]] = found[position[at]]
    return shares


def _restricted(table: Table, kept: list[np.typing.NDArray[np.intp]]) -> Table:
    if tuple(map(len, kept)) == table.shape:
        return table
    if not isinstance(table, SparseMap):
        return np.asarray(table[np.ix_(*kept)])
    rows = np.ix_(*kept[:-1])
    return SparseMap(table.lower[rows], table.lower_share[rows], table.upper_share[rows], table.size)
