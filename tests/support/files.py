"""A small study, and the public files that lie beside the repository when they are at hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

PUBLIC = Path(__file__).resolve().parents[3] / "shared" / "files"
needs_public_files = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public files are absent")

STUDY_EDGES = {"ACTB": "<-o", "GAPDH": "<-o", "MYC": "-->"}


def study(n=40, seed=0):
    """ACTB -> TP53 <- GAPDH and TP53 -> MYC, with EGFR apart from them."""
    actb, gapdh, tp53, myc, egfr = np.random.default_rng(seed).normal(size=(5, n))
    tp53 += actb + gapdh
    columns = {"ACTB": actb, "GAPDH": gapdh, "TP53": tp53, "MYC": myc + tp53, "EGFR": egfr}
    return pd.DataFrame(columns).round(4)


def genes_in_rows(table, corner="gene"):
    turned = table.T.rename(columns=lambda at: f"c{at + 1}")
    return turned.rename_axis(corner)


def assert_same_values(found, expected):
    assert list(found.columns) == list(expected.columns)
    np.testing.assert_allclose(found.to_numpy(float), expected.to_numpy(float), rtol=1e-6)


def told(reading):
    return " ".join(decision.sentence for decision in reading.decisions)
