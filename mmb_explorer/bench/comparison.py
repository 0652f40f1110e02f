"""The baselines' answers to the question that a run has just answered."""

from collections.abc import Iterator
from typing import NamedTuple

import mmb
from mmb.baselines import BASELINES, run_baseline
from mmb.independence.oracle import Oracle
from mmb.independence.source import Source
from mmb.problem import Input, pose
from mmb.stability.parallel import Report

OURS = "MMB-by-MMB"
_ORDER = ("mb-by-mb", "pc-stable", "fci", "rfci")
N_ENTRIES = 1 + len(_ORDER)


class Entry(NamedTuple):
    label: str
    allows_latents: bool
    is_local: bool
    edges: dict[str, str] | None
    """None when the method gave no answer, and `note` says why."""
    n_tests: int
    is_complete: bool
    note: str = ""


def compare(data: Input, run: mmb.Run, budget: float, progress: Report) -> list[Entry]:
    """The run's own answer, then each baseline's, each within `budget` seconds."""
    source = pose(data, run.target, run.latents, "auto" if run.dag else run.test).source
    entries: list[Entry] = []
    for entry in _entries(source, run, budget):
        entries.append(entry)
        if progress(len(entries), N_ENTRIES) is False:
            break
    return entries


def mistaken_causes(entry: Entry, reference: dict[str, str]) -> dict[str, str]:
    """The edges where `entry` sees a cause or an effect, and `reference` only confounding."""
    directed = ((n, edge) for n, edge in (entry.edges or {}).items() if edge in ("-->", "<--"))
    return {name: edge for name, edge in directed if reference.get(name) == "<->"}


def _entries(source: Source, run: mmb.Run, budget: float) -> Iterator[Entry]:
    counted = run
    if isinstance(source, Oracle):
        # A known DAG hands its separating sets to the run. The baselines must search for theirs.
        blind = mmb.CustomTest(source.variables, source.p_value)
        counted = mmb.learn(blind, run.target, method=run.method, budget=budget)
    yield Entry(OURS, True, True, run.edges, counted.n_tests, counted.stop_rule != "budget")
    for method in _ORDER:
        kind = BASELINES[method][:3]
        try:
            found = run_baseline(method, source, run.target, alpha=run.alpha, budget=budget)
        except mmb.InputError as error:
            yield Entry(*kind, None, 0, False, str(error))
            continue
        if found.graph is None:
            yield Entry(*kind, None, found.n_tests, False, f"No answer within {budget:g} seconds.")
        else:
            note = "" if found.is_complete else f"Cut short after {budget:g} seconds."
            yield Entry(*kind, found.graph.edges_at(run.target), found.n_tests, not note, note)
