"""Figures about a table that stay small and quick however wide it is."""

import numpy as np
import pandas as pd

from mmb.prepare import numeric_names

_FEWEST_PAIRS = 4


def strongest_correlates(table: pd.DataFrame, target: str, most: int) -> pd.Series:
    """Pearson's r of the numeric variables with `target`, each over the samples that have both."""
    others = [name for name in numeric_names(table) if name != target]
    column = table[target]
    if column.dtype.kind not in "fiu":
        column = column.astype("category").cat.codes.where(column.notna())
    x = table[others].to_numpy(float, na_value=np.nan)
    y = column.to_numpy(float, na_value=np.nan)[:, None]
    both = ~np.isnan(x) & ~np.isnan(y)
    n = both.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        dx, dy = (np.where(both, v - np.where(both, v, 0).sum(axis=0) / n, 0) for v in (x, y))
        sxy, sxx, syy = (np.einsum("ij,ij->j", a, b) for a, b in ((dx, dy), (dx, dx), (dy, dy)))
        r = pd.Series(sxy / np.sqrt(sxx * syy), index=others)[n >= _FEWEST_PAIRS].dropna()
    return r[r.abs().nlargest(most).index]


def spread_of_columns(numbers: pd.DataFrame, most: int) -> pd.DataFrame:
    """The 5th, 25th, 50th, 75th and 95th percentiles of evenly spaced columns."""
    chosen = np.unique(np.linspace(0, numbers.shape[1] - 1, most).round().astype(int))
    return numbers.iloc[:, chosen].quantile([0.05, 0.25, 0.5, 0.75, 0.95])


def gap_map(table: pd.DataFrame, most_variables: int, most_samples: int) -> pd.DataFrame:
    """The share of gaps, for the variables with most of them, in runs of consecutive samples."""
    gaps = table.isna().reset_index(drop=True)
    counts = gaps.sum()
    worst = counts[counts > 0].nlargest(most_variables).index
    step = -(-len(table) // most_samples)
    return gaps[worst].groupby(gaps.index // step * step + 1).mean().T
