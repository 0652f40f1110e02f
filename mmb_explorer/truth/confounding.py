"""What lies behind a `<->`."""

from itertools import pairwise

import networkx as nx

from mmb.phrases import quoted
from mmb_explorer.truth.ground import Truth


def inducing_path(truth: Truth, a: str, b: str) -> list[str] | None:
    """The shortest path that ties `a` to `b` whatever is conditioned on, if there is one.

    It runs among their ancestors, and each observed node on it is a collider. So an arc may be
    walked out of its parent, or back into it, only if the parent is latent or that end.
    """
    scope = {a, b} | nx.ancestors(truth.dag, a) | nx.ancestors(truth.dag, b)
    steps: nx.DiGraph = nx.DiGraph()
    steps.add_nodes_from([a, b])
    for parent, child in truth.dag.edges:
        if child in scope and (parent in truth.latents or parent == a):
            steps.add_edge(parent, child)
        if child in scope and (parent in truth.latents or parent == b):
            steps.add_edge(child, parent)
    # A plain hidden cause is the better explanation, even where a path by colliders is shorter.
    for graph in (steps.subgraph({a, b} | truth.latents), steps):
        if a in graph and nx.has_path(graph, a, b):
            return nx.shortest_path(graph, a, b)
    return None


def describe_confounding(truth: Truth, a: str, b: str) -> str:
    """What the DAG has where a graph says `a <-> b`."""
    path = inducing_path(truth, a, b)
    if path is None:
        return f"Nothing hidden ties {a} to {b}: observed variables separate them."
    for cause, effect in ((a, b), (b, a)):
        if nx.has_path(truth.dag, cause, effect):
            return (
                f"In the DAG {cause} is a cause of {effect}, so the arrowhead at {cause} is false."
            )
    spelled = _spell(truth.dag, path)
    inner = path[1:-1]
    forks = [
        node
        for before, node, after in zip(path, inner, path[2:], strict=False)
        if truth.dag.has_edge(node, before) and truth.dag.has_edge(node, after)
    ]
    if len(forks) == 1:
        return f"The latent {forks[0]} causes both {a} and {b}: {spelled}."
    return (
        f"The latents {quoted(forks)} tie {a} to {b} between them: {spelled}. Each collider on "
        "this path is a cause of one end, so no conditioning set separates the two."
    )


def _spell(dag: nx.DiGraph, path: list[str]) -> str:
    steps = (f" {'→' if dag.has_edge(u, v) else '←'} {v}" for u, v in pairwise(path))
    return path[0] + "".join(steps)
