"""Measure recovery, false edges, time and memory on wide data, for docs/data.md.

python scripts/measure_wide.py [--draws 20] [--first-seed 1000]
"""

import argparse
import statistics
import time
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd

import mmb

PLANTED = nx.DiGraph(
    [("A", "T"), ("B", "T"), ("T", "C"), ("S", "C"), ("L", "T"), ("L", "D"), ("E", "D")]
)
ANSWER = {"A": "<-o", "B": "<-o", "C": "-->", "D": "<->"}


def noise(n_rows: int, n_columns: int, seed: int) -> pd.DataFrame:
    values = np.random.default_rng([seed, 1]).standard_normal((n_rows, n_columns))
    return pd.DataFrame(values, columns=[f"g{i}" for i in range(n_columns)])


def planted(n_columns: int, seed: int) -> pd.DataFrame:
    signal = mmb.simulate(PLANTED, 500, seed=seed).drop(columns="L")
    return pd.concat([signal, noise(500, n_columns - signal.shape[1], seed)], axis=1)


def peak_megabytes(table: pd.DataFrame) -> float:
    tracemalloc.start()
    mmb.learn(table, "T")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure_planted(n_columns: int, seeds: range) -> None:
    seconds, n_exact, n_neighbours = [], 0, 0
    for seed in seeds:
        table = planted(n_columns, seed)
        start = time.process_time()
        edges = mmb.learn(table, "T").edges
        seconds.append(time.process_time() - start)
        n_exact += edges == ANSWER
        n_neighbours += edges.keys() == ANSWER.keys()
    print(
        f"500 x {n_columns:,}: right neighbours in {n_neighbours} of {len(seeds)}, "
        f"right marks too in {n_exact}; CPU median {statistics.median(seconds):.2f} s, "
        f"longest {max(seconds):.2f} s; peak {peak_megabytes(table):.0f} MB beyond the table"
    )


def measure_noise(seeds: range) -> None:
    tables = (noise(100, 5000, seed) for seed in seeds)
    is_empty = [not mmb.learn(table, f"g{i}").edges for table in tables for i in range(10)]
    print(f"Noise, 100 x 5,000: no edge for {sum(is_empty)} of {len(is_empty)} targets")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1000)
    args = parser.parse_args()
    draws = range(args.first_seed, args.first_seed + args.draws)
    measure_planted(2000, draws)
    measure_planted(20000, draws)
    measure_noise(draws)
