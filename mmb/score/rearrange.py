"""Searching orders again around some hubs, as if they had been observed (structural EM).

Single edits cannot turn a whole neighbourhood round. The order search can, once the expected
covariances of the hubs are filled in (Friedman 1997).
"""

from collections.abc import Set
from graphlib import TopologicalSorter

import numpy as np

from mmb.independence.source import Floats
from mmb.score.fit import Fit
from mmb.score.model import Model
from mmb.score.order import improve_order
from mmb.score.parents import FixedParents, ParentSearch
from mmb.score.repair import repair
from mmb.score.scorer import Scorer


def rearrange(scorer: Scorer, model: Model, nodes: Set[int]) -> Model | None:
    """A refitted model in which `nodes`, their districts and their neighbours chose anew."""
    near = model.neighbours()
    core = model.district(nodes)
    free = model.district(core.union(*(near[node] for node in core)))
    fit = Fit(scorer, model, free)
    if not fit.solve():
        return None
    # The order search numbers variables without gaps. Other hubs only hold their place in it.
    others = [hub for hub in model.hubs if hub not in free]
    listed = [*range(scorer.size), *fit.hubs, *others]
    index = {node: i for i, node in enumerate(listed)}
    moments = np.eye(len(listed))
    moments[: fit.first_link, : fit.first_link] = fit.moments_with_hubs()
    spread = np.sqrt(moments.diagonal())
    filled = Scorer(moments / np.outer(spread, spread), scorer.n, scorer.penalty, scorer.tick)
    filled.most_effort = scorer.most_effort - scorer.effort
    hubs = range(scorer.size, len(listed))
    searches: list[ParentSearch | FixedParents] = [
        ParentSearch(filled, i, banned=hubs if model.is_hub(node) else ())
        if node in free
        else FixedParents(index[parent] for parent in model.arcs[node])
        for i, node in enumerate(listed)
    ]
    order = [index[node] for node in TopologicalSorter(model.arcs).static_order()]
    parents = improve_order(filled, searches, order, {index[node] for node in core}, n_passes=1)
    scorer.count(filled.n_scores, filled.effort)
    families = {node: parents[index[node]] for node in sorted(free)}
    rebuilt = _rebuilt(model, families, listed, filled.correlation)
    return repair(scorer, rebuilt, free, to_beat=np.inf, most_edges=np.inf)


def _rebuilt(
    model: Model, families: dict[int, tuple[int, ...]], listed: list[int], correlation: Floats
) -> Model:
    """The model with new families, and weights by regression to start the fit from."""
    model = model.copy()
    weights: dict[int, np.ndarray] = {}
    scale = np.ones(len(listed))
    for node, parents in families.items():
        i, rows = listed.index(node), correlation.take(parents, 0)
        weights[node] = np.linalg.solve(rows.take(parents, 1), rows[:, i])
        left = max(1 - float(weights[node] @ rows[:, i]), 1e-9)
        if model.is_hub(node):
            scale[i] = np.sqrt(left)  # a hub's own noise has variance 1
            weights[node] /= scale[i]
        else:
            model.noise[node], model.links[node] = left, {}
    for node, parents in families.items():
        scaled = (weights[node] * scale.take(parents)).tolist()
        model.arcs[node] = {listed[j]: w for j, w in zip(parents, scaled, strict=True)}
    return model
