"""Tables to download, in which a name never becomes a spreadsheet formula."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from mmb.graphs.marks import Edge
from mmb.io.text import FORMULA_STARTS
from mmb.io.writers.graphs import Drawing

if TYPE_CHECKING:
    from mmb.run import Run

_ROLES = {"<--": "cause", "-->": "effect", "<->": "confounded"}
_COLUMNS = ["target", "neighbour", "edge", "mark_at_target", "mark_at_neighbour", "role"]


def safe_csv(table: pd.DataFrame, *, index: bool = False) -> str:
    """CSV in which text that starts like a formula has an apostrophe before it.

    >>> safe_csv(pd.DataFrame({"name": ["=A1"], "r": [-0.5]}))
    "name,r\\n'=A1,-0.5\\n"
    """
    guarded = table.rename(columns=_as_text, index=_as_text if index else None)
    guarded = guarded.rename_axis(index=[_as_text(name) for name in table.index.names])
    for at, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            guarded.isetitem(at, table.iloc[:, at].astype(object).map(_as_text).to_numpy())
    return guarded.to_csv(index=index, lineterminator="\n")


def _as_text(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS)
    return f"'{value}" if is_formula else value


def answer_table(runs: Iterable["Run"]) -> pd.DataFrame:
    """A row for each edge of each target. A target without edges keeps one row."""
    rows = []
    for run in runs:
        if not run.edges:
            rows.append([run.target, "", "", "", "", "no neighbour", run.stop_rule])
        for name, symbol in run.edges.items():
            edge = Edge.from_symbol(run.target, symbol, name)
            marks = [edge.left_mark.value, edge.right_mark.value]
            role = _ROLES.get(symbol, "undetermined")
            rows.append([run.target, name, str(edge), *marks, role, run.stop_rule])
    return pd.DataFrame(rows, columns=[*_COLUMNS, "stop_rule"])


def arc_list(drawing: Drawing) -> str:
    """A row for each arc, and a row with no target for each isolated or latent node."""
    latents = [name for name, found in drawing.nodes.items() if found.get("latent")]
    rows = [(edge.left, edge.right, "") for edge in drawing.edges]
    rows += [(name, "", "") for name in drawing.isolated if name not in latents]
    rows += [(name, "", "yes") for name in latents]
    table = pd.DataFrame(rows, columns=["source", "target", "latent"])
    return safe_csv(table if latents else table.drop(columns="latent"))
