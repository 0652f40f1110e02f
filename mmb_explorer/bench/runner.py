"""Running methods over a suite."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module

import pandas as pd

import mmb
from mmb.graphs.mixed import MixedGraph
from mmb.stability.parallel import Report, map_in_order
from mmb_explorer.bench.methods import METHODS, check_method
from mmb_explorer.bench.metrics import Answer, Counts, count
from mmb_explorer.bench.results import as_runs
from mmb_explorer.bench.suites import Question, Suite, Trial, question, trials


def run_suite(
    suite: Suite,
    seeds: Sequence[int],
    *,
    budget: float = 60.0,
    jobs: int = 1,
    progress: Report | None = None,
) -> pd.DataFrame:
    """A row for each method, trial and target. `budget` is in CPU seconds, for each run."""
    for method in suite.methods:
        check_method(method)
    work = partial(_run_trial, suite.methods, budget)
    found = map_in_order(work, list(trials(suite, seeds)), jobs=jobs, progress=progress)
    runs = as_runs([row for rows in found for row in rows])
    return runs.sort_values("method", key=lambda m: m.map(suite.methods.index), kind="stable")


def _run_trial(methods: Sequence[str], budget: float, trial: Trial) -> list[tuple[object, ...]]:
    asked = question(trial)
    truth = mmb.true_pag(asked.dag, asked.latents)
    rows: list[tuple[object, ...]] = []
    for method in methods:
        if trial.network in METHODS[method].skips:
            continue
        for target, answer, seconds, wall in _answers(method, asked, budget):
            counts: tuple[int | None, ...] = (None,) * len(Counts._fields)
            if answer.edges is not None:
                found = MixedGraph([target], answer.edges).edges_at(target)
                counts = count(found, truth.edges_at(target), asked.dag, target)
            cost = answer.n_tests, round(seconds, 3), round(wall, 3), answer.is_complete
            rows.append((method, *trial, target, *counts, *cost))
    return rows


def _answers(
    method: str, asked: Question, budget: float
) -> Iterator[tuple[str, Answer, float, float]]:
    entrant = METHODS[method]
    if entrant.module:
        import_module(entrant.module)  # before the clock starts
    timed = None
    for target in asked.targets:
        if entrant.is_local or timed is None:
            cpu, wall = time.process_time(), time.perf_counter()
            answer = entrant.answer(asked.table, target, budget)
            timed = answer, time.process_time() - cpu, time.perf_counter() - wall
        yield target, *timed
