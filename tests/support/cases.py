"""DAGs with latents and their true PAGs: stored ones, and fresh random ones."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

import mmb
from mmb.graphs.dag import DSeparation
from mmb.graphs.marks import ARROW, TAIL, Edge
from mmb.graphs.mixed import MixedGraph


class Case(NamedTuple):
    name: str
    dag: nx.DiGraph
    latents: list[str]
    pag: MixedGraph
    target: str | None = None

    @property
    def observed(self):
        return [node for node in self.dag if node not in self.latents]

    def behind_custom_test(self):
        """The oracle with its graph hidden, so that only a search can find separating sets."""
        separated = cache(DSeparation(self.dag).separated)
        return mmb.CustomTest(self.observed, lambda x, y, given: float(separated(x, y, given)))


def parse_edges(lines):
    return [Edge.from_symbol(*line.split()) for line in lines]


def _load(entry):
    dag = nx.DiGraph()
    dag.add_nodes_from(entry["nodes"])
    dag.add_edges_from(entry["arcs"])
    observed = [node for node in entry["nodes"] if node not in entry["latents"]]
    pag = MixedGraph(observed, parse_edges(entry["pag"]))
    return Case(entry["name"], dag, entry["latents"], pag, entry.get("target"))


_STORED = Path(__file__).parents[1] / "data" / "oracle.json"
CASES = {entry["name"]: _load(entry) for entry in json.loads(_STORED.read_text())}


def random_case(seed):
    rng = np.random.default_rng(seed)
    dag = mmb.random_dag(int(rng.integers(6, 15)), mean_degree=rng.uniform(1.5, 3.5), seed=seed)
    confounders = [node for node in dag if dag.out_degree(node) > 1]
    latents = [str(node) for node in rng.permutation(confounders)[: rng.integers(0, 5)]]
    return Case(f"seed {seed}", dag, latents, mmb.true_pag(dag, latents))


def agrees_with_ancestry(dag, end):
    is_ancestor = nx.has_path(dag, end.node, end.other)
    return end.mark != (ARROW if is_ancestor else TAIL)
