"""Marks that come from background knowledge."""

from mmb.graphs.marks import ARROW, End
from mmb.knowledge import Knowledge
from mmb.orient.partial_pag import PartialPag, directed
from mmb.trace import Orientation


def orient_by_knowledge(
    graph: PartialPag, knowledge: Knowledge, a: str, b: str
) -> list[Orientation]:
    """Mark one edge. "A cannot cause B" is exactly what an arrowhead at A says."""
    marks: list[End] = []
    for node, other in ((a, b), (b, a)):
        if (node, other) in knowledge.required:
            marks += directed(node, other)
        elif knowledge.cannot_cause(node, other):
            marks.append(End(node, other, ARROW))
    if not marks:
        return []
    return graph.apply_all([graph.propose("knowledge", (a, b), dict.fromkeys(marks))])
