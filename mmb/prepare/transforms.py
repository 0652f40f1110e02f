"""Transforms of an array of samples by variables. A missing value is NaN, and stays one."""

import warnings

import numpy as np

COUNTS_PER = 1_000_000
_ROUNDING = 1e-10


def per_million(counts: np.ndarray) -> np.ndarray:
    """Each sample scaled to the same total, so that depth of sequencing causes nothing.

    >>> per_million(np.array([[1.0, 3.0], [10.0, 30.0]])).tolist()
    [[250000.0, 750000.0], [250000.0, 750000.0]]
    """
    return counts * (COUNTS_PER / np.nansum(counts, axis=1, keepdims=True))


def normal_scores(values: np.ndarray) -> np.ndarray:
    """Each value replaced by the normal quantile of its rank (van der Waerden); ties share one."""
    from scipy.special import ndtri
    from scipy.stats import rankdata

    present = np.count_nonzero(~np.isnan(values), axis=0)
    return ndtri(rankdata(values, axis=0, nan_policy="omit") / (present + 1))


def variances(values: np.ndarray) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # about variables with no values
        return np.nan_to_num(np.nanvar(values, axis=0))


def adjusted(values: np.ndarray, design: np.ndarray) -> np.ndarray:
    """What least squares on `design`, which has an intercept, leaves; plus each variable's mean."""
    result = np.full_like(values, np.nan)
    has_gaps = np.isnan(values).any(axis=0)
    result[:, ~has_gaps] = _residuals(values[:, ~has_gaps], design)
    for column in np.flatnonzero(has_gaps):
        rows = ~np.isnan(values[:, column])
        if rows.any():
            result[rows, column] = _residuals(values[rows, column, None], design[rows])[:, 0]
    return result


def _residuals(values: np.ndarray, design: np.ndarray) -> np.ndarray:
    mean = values.mean(axis=0)
    centred = values - mean
    left = centred - design @ np.linalg.lstsq(design, centred, rcond=None)[0]
    # A variable that the covariates explain fully must become constant, not rounding noise.
    left[:, np.abs(left).max(axis=0) <= _ROUNDING * np.abs(values).max(axis=0)] = 0
    return left + mean
