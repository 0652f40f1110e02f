"""From a table to the source that tests it."""

import numpy as np
import pandas as pd

from mmb.independence.fisher_z import FisherZ
from mmb.independence.samples import standardise
from mmb.independence.source import Source
from mmb.names import in_order


def table_source(
    table: pd.DataFrame, target: str, *, test: str = "auto"
) -> tuple[Source, list[str]]:
    names = in_order(table.columns)
    values = np.array(table[list(names)].to_numpy(dtype=float).T, order="C")
    standardise(values)
    return FisherZ(names, values), []
