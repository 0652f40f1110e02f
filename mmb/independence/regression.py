"""How much of each of many variables a few more predictors explain, in one pass."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import orth

from mmb.independence.source import Floats

NO_VARIANCE = 1e-10
"""A variable with a smaller share of its variance left is a function of its predictors."""
_CELLS_PER_CHUNK = 1 << 19


class Gain(NamedTuple):
    share: Floats
    """The partial R², for each variable."""
    n_added: int
    """The degrees of freedom that the added predictors take."""
    n_left: Floats
    """The residual degrees of freedom, for each variable."""


def partial_gain(values: Floats, base: Floats, added: Floats) -> Gain:
    """Regress each row of `values` on `base`, and then on `added` too.

    Predictors are columns, and `base` must span the intercept. A sample is left out where a
    predictor is missing, and for one variable where that variable is missing.
    """
    rows = ~(np.isnan(base).any(axis=1) | np.isnan(added).any(axis=1))
    share, n_rows = np.zeros(len(values)), np.zeros(len(values))
    if not rows.any():
        return Gain(share, 0, n_rows)
    basis, n_base = _nested_basis(base[rows], added[rows])
    step = max(1, _CELLS_PER_CHUNK // max(len(basis), basis.shape[1] ** 2))
    for start in range(0, len(values), step):
        chunk = slice(start, start + step)
        block = values[chunk] if rows.all() else values[chunk][:, rows]
        share[chunk], n_rows[chunk] = _shares(block, basis, n_base)
    return Gain(share, basis.shape[1] - n_base, n_rows - basis.shape[1])


def _nested_basis(base: Floats, added: Floats) -> tuple[Floats, int]:
    """Orthonormal columns: first those that span `base`, then what `added` brings."""
    first = orth(base, rcond=NO_VARIANCE**0.5)
    left, sizes, _ = np.linalg.svd(added - first @ (first.T @ added), full_matrices=False)
    return np.hstack([first, left[:, sizes**2 > NO_VARIANCE * len(added)]]), first.shape[1]


def _shares(block: Floats, basis: Floats, n_base: int) -> tuple[Floats, Floats]:
    is_gap = np.isnan(block)
    n_gaps = is_gap.sum(axis=1)
    gappy = np.flatnonzero(n_gaps)
    if gappy.size:
        block = np.where(is_gap, 0.0, block)
    weights = block @ basis
    if gappy.size:
        weights[gappy] = _reweigh(weights[gappy], 1.0 - is_gap[gappy], basis)
    total = np.einsum("ij,ij->i", block, block)
    left = total - (weights[:, :n_base] ** 2).sum(axis=1)
    gained = (weights[:, n_base:] ** 2).sum(axis=1)
    # The ridge in `_reweigh` leaves a little variance unexplained, hence the wider margin.
    share = np.divide(gained, left, out=np.zeros_like(left), where=left > 10 * NO_VARIANCE * total)
    return np.minimum(share, 1.0), len(basis) - n_gaps


def _reweigh(weights: Floats, is_seen: Floats, basis: Floats) -> Floats:
    """The weights on a basis made orthonormal again over each variable's own samples."""
    grams = np.stack([is_seen @ (basis * column[:, None]) for column in basis.T], axis=1)
    factors = np.linalg.cholesky(grams + 1e-12 * np.eye(basis.shape[1]))
    return np.linalg.solve(factors, weights[:, :, None])[:, :, 0]
