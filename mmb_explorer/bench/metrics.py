"""Scoring an answer against the truth, and summing up many scores."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from mmb.graphs.marks import CIRCLE, TAIL, Edge

ALPHA = 0.01
METRICS = {
    "f1": "F1",
    "precision": "Precision",
    "recall": "Recall",
    "distance": "Distance",
    "borne_out": "Marks borne out",
    "tests": "Tests",
    "seconds": "CPU seconds",
}


class Answer(NamedTuple):
    edges: tuple[Edge, ...] | None
    """None when the budget ended before there was any answer."""
    n_tests: int | None
    is_complete: bool = True


class Counts(NamedTuple):
    right: int
    """Edges whose two marks both equal the true PAG's."""
    found: int
    true: int
    marks: int
    """The arrowheads and tails reported."""
    true_marks: int
    """Those of them that agree with ancestry in the DAG."""


def count(
    found: Mapping[str, str], truth: Mapping[str, str], dag: nx.DiGraph, target: str
) -> Counts:
    edges = (Edge.from_symbol(target, symbol, name) for name, symbol in found.items())
    ends = [end for edge in edges for end in edge.ends if end.mark != CIRCLE]
    n_true = sum((end.mark == TAIL) == nx.has_path(dag, end.node, end.other) for end in ends)
    return Counts(len(found.items() & truth.items()), len(found), len(truth), len(ends), n_true)


def with_metrics(runs: pd.DataFrame) -> pd.DataFrame:
    """Each run's precision, recall, F1 and distance. They are missing where it gave no answer."""
    right, found, true = (runs[name].astype(float) for name in ("right", "found", "true"))
    is_rightly_empty = (found == 0) & (true == 0)
    precision = (right / found.clip(lower=1)).mask(is_rightly_empty, 1.0)
    recall = (right / true.clip(lower=1)).mask(is_rightly_empty, 1.0)
    return runs.assign(
        precision=precision,
        recall=recall,
        f1=(2 * right / (found + true).clip(lower=1)).mask(is_rightly_empty, 1.0),
        distance=np.hypot(1 - precision, 1 - recall),
    )


def summarise(runs: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The mean of each metric, and its standard error in a column that ends in `_se`.

    The targets of one seed share their data, so errors are taken across seeds, not across runs.
    """
    per_seed = with_metrics(runs).groupby([*by, "seed"], sort=False)
    means = per_seed[[name for name in METRICS if name != "borne_out"]].mean()
    means["borne_out"] = per_seed["true_marks"].sum() / per_seed["marks"].sum().replace(0, np.nan)
    across = means[list(METRICS)].groupby(level=list(by), sort=False)
    summary = across.mean().join(across.sem().add_suffix("_se"))
    summary["seeds"] = across.size()
    summary["runs"] = runs.groupby(list(by)).size()
    summary["cut_short"] = summary["runs"] - runs.groupby(list(by))["complete"].sum()
    return summary.reset_index()


def speeds(runs: pd.DataFrame) -> pd.DataFrame:
    """Wall-clock seconds by network and method: the median over seeds of the median target.

    `ratio` is how many times longer that is than for the refined method.
    """
    groups = runs.groupby(["network", "method"], sort=False)
    per_seed = runs.groupby(["network", "method", "seed"], sort=False)["wall"].median()
    across = per_seed.groupby(level=["network", "method"], sort=False)
    table = pd.DataFrame({"median": across.median(), "seeds": across.size()})
    table["longest"] = groups["wall"].max()
    table["cut_short"] = runs[~runs["complete"]].groupby(["network", "method"])["seed"].nunique()
    table = table.fillna({"cut_short": 0}).reset_index()
    ours = table[table["method"] == "refined"].set_index("network")["median"]
    return table.assign(ratio=table["median"] / table["network"].map(ours))
