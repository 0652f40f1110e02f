"""What a known DAG says the answer should be."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

import networkx as nx

import mmb
from mmb.graphs.mixed import MixedGraph
from mmb.names import in_order


@dataclass(frozen=True, eq=False)
class Truth:
    """A DAG without attributes, its hidden nodes, and the two graphs that follow from them."""

    dag: nx.DiGraph
    latents: frozenset[str]

    @cached_property
    def mag(self) -> MixedGraph:
        return mmb.true_mag(self.dag, self.latents)

    @cached_property
    def pag(self) -> MixedGraph:
        return mmb.true_pag(self.dag, self.latents)


def truth_of(dag: nx.DiGraph, latents: Iterable[str]) -> Truth:
    """The same object for the same structure, so that moving a node computes nothing."""
    return _truth_of(frozenset(dag), frozenset(dag.edges), frozenset(latents))


def truth_behind(run: mmb.Run, dag: nx.DiGraph) -> Truth:
    """A column that was filtered out or set aside is as hidden as one marked latent."""
    return truth_of(dag, set(dag).difference(run.variables))


def nearest(dag: nx.DiGraph, centre: Collection[str], most: int) -> tuple[str, ...]:
    """All of a small DAG. Of a larger one, `centre` and then the nodes closest to it."""
    if len(dag) <= most:
        return in_order(dag)
    layers = nx.bfs_layers(dag.to_undirected(as_view=True), list(centre))
    by_distance = (node for layer in layers for node in in_order(layer))
    return in_order(islice(by_distance, max(most, len(centre))))


@lru_cache(maxsize=32)
def _truth_of(
    nodes: frozenset[str], arcs: frozenset[tuple[str, str]], latents: frozenset[str]
) -> Truth:
    dag: nx.DiGraph = nx.DiGraph()
    dag.add_nodes_from(in_order(nodes))
    dag.add_edges_from(sorted(arcs))
    return Truth(dag, latents)
