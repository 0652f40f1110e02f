"""Improving a DAG by giving it hidden causes.

A hidden cause leaves a DAG with triangles of weak arcs, and the score then thins them out. Each
lost arc would be a false collider or a false tail. With the cause in the model, a few strong
edges explain the same data, and imply every weak dependence that a test would miss.
"""

import math
from collections.abc import Hashable, Set

from mmb.score.model import Model
from mmb.score.proposals import Proposal, Proposals
from mmb.score.rearrange import rearrange
from mmb.score.repair import repair
from mmb.score.scorer import Scorer

_LEAST_GAIN = 0.5
_LEAPS = 4
_TINY_SIZE = 15  # few enough variables to try a leap at every clique
_PROMISING = 2  # in penalties: how far a leap may land above the best and still be followed up


def add_hidden_causes(scorer: Scorer, model: Model, focus: Set[int], centre: Set[int]) -> Model:
    """Edit the model near `focus` while that lowers its cost, then try leaps near `centre`."""
    search = _Search(scorer)
    tried: set[Hashable] = set()
    model = search.descend(model, focus, tried)
    leaps: set[tuple[int, ...]] = set()
    while len(leaps) < search.n_leaps and scorer.may_go_on:
        start = search.suspect_group(model, centre, leaps)
        if start is None:
            break
        group, leap = start
        leaps.add(group)
        for _ in range(2):
            leap = leap and rearrange(scorer, leap, set(group))
        if leap and leap.cost() < model.cost() + _PROMISING * scorer.penalty:
            leap = search.descend(leap, set(group), set(tried))
            if leap.cost() < model.cost() - _LEAST_GAIN:
                model = search.descend(leap, focus, tried)
    return model


class _Search:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._is_tiny = scorer.size <= _TINY_SIZE
        self.n_leaps = 3 * _LEAPS if self._is_tiny else _LEAPS

    def descend(self, model: Model, focus: Set[int], tried: set[Hashable]) -> Model:
        while better := self._first_gain(model, focus, tried):
            model = better
        return model

    def suspect_group(
        self, model: Model, centre: Set[int], skip: Set[tuple[int, ...]]
    ) -> tuple[tuple[int, ...], Model | None] | None:
        """The hub or clique with the most weak edges, and the model with a hub over it."""
        proposals = Proposals(self._scorer, model)
        options: dict[tuple[int, ...], Proposal | None] = {
            tuple(sorted(proposals.near[hub])): None for hub in model.hubs
        }
        options |= {proposal.nodes: proposal for proposal in proposals.new_hubs()}
        groups = [g for g in options if g not in skip and (self._is_tiny or centre & set(g))]
        weak_ends = [node for edge in model.weak_edges() for node in edge]
        weak_ends += [node for node, others in model.links.items() for _ in others]
        suspicion = {group: sum(end in group for end in weak_ends) for group in groups}
        suspects = [group for group in groups if suspicion[group] > 1 or self._is_tiny]
        if not suspects:
            return None
        group = max(suspects, key=lambda group: (options[group] is None, suspicion[group]))
        proposal = options[group]
        return group, self._attempt(model, proposal, must_gain=False) if proposal else model

    def _first_gain(self, model: Model, focus: Set[int], tried: set[Hashable]) -> Model | None:
        for proposal in Proposals(self._scorer, model).near_to(focus, tried):
            if not self._scorer.may_go_on:
                break
            if better := self._attempt(model, proposal):
                return better
        return None

    def _attempt(self, model: Model, proposal: Proposal, must_gain: bool = True) -> Model | None:
        scorer, trial = self._scorer, model.copy()
        if not proposal.edit(scorer, trial, *proposal.nodes):
            return None
        changed = trial.changed_since(model)
        for node in changed:
            if not trial.is_hub(node) and not any(map(trial.is_hub, trial.arcs[node])):
                trial.regress(scorer, node)
        affected = model.district(trial.district(changed) & model.arcs.keys())
        to_beat = model.cost(affected) - _LEAST_GAIN if must_gain else math.inf
        return repair(scorer, trial, affected | changed, to_beat, model.n_edges(affected))
