"""Answers and DAGs as files for other programs."""

from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from mmb.errors import InputError
from mmb.graphs.marks import ARROW, TAIL, Edge
from mmb.io.writers import graphs, tables
from mmb.io.writers.graphs import Drawing
from mmb.names import in_order
from mmb.phrases import listed

if TYPE_CHECKING:
    from mmb.run import Run


class Format(NamedTuple):
    label: str
    suffix: str
    mime: str


ANSWER_FORMATS = {
    "csv": Format("CSV", ".csv", "text/csv"),
    "tetrad": Format("Tetrad text", ".txt", "text/plain"),
    "dagitty": Format("DAGitty", ".dagitty", "text/plain"),
    "dot": Format("DOT", ".dot", "text/vnd.graphviz"),
    "graphml": Format("GraphML for Cytoscape", ".graphml", "application/xml"),
}
DAG_FORMATS = {"arrows": Format("Arrow text", ".txt", "text/plain"), **ANSWER_FORMATS}

_WRITERS = {
    "arrows": graphs.as_arrows,
    "tetrad": graphs.as_tetrad,
    "dagitty": graphs.as_dagitty,
    "dot": graphs.as_dot,
    "graphml": graphs.as_graphml,
}


def write_answer(run: "Run", format: str = "csv") -> str:
    """The target's edges, with circles, arrowheads and tails, in one of `ANSWER_FORMATS`."""
    _check(format, ANSWER_FORMATS)
    if format == "csv":
        return tables.edges_csv(tables.answer_table(run))
    edges = [Edge.from_symbol(run.target, symbol, name) for name, symbol in run.edges.items()]
    nodes: dict[str, dict] = {run.target: {"target": True}} | {name: {} for name in run.edges}
    return _WRITERS[format](Drawing("pag", nodes, [graphs.pointing_right(e) for e in edges]))


def write_dag(dag: nx.DiGraph, format: str = "csv") -> str:
    """A DAG with its isolated nodes and latents, in one of `DAG_FORMATS`."""
    _check(format, DAG_FORMATS)
    dag = nx.relabel_nodes(dag, str)
    nodes = {name: dag.nodes[name] for name in in_order(dag)}
    edges = [Edge(a, b, TAIL, ARROW) for a in nodes for b in in_order(dag.successors(a))]
    drawing = Drawing("dag", nodes, edges)
    return tables.arc_list(drawing) if format == "csv" else _WRITERS[format](drawing)


def _check(format: str, formats: dict[str, Format]) -> None:
    if format not in formats:
        raise InputError(f"'{format}' is not a format. Use one of {listed(formats)}.")
