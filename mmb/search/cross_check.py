"""Where the data disagree with background knowledge.

Knowledge marks an edge first and may stop the search early, so the evidence against it might
never come up. A second search without it lets the data speak.
"""

from mmb.graphs.marks import ARROW, TAIL
from mmb.knowledge import Knowledge
from mmb.search.loop import mmb_by_mmb
from mmb.search.state import SearchState
from mmb.search.strategy import Strategy
from mmb.trace import Conflict


def conflicts_with_data(
    strategy: Strategy, state: SearchState, knowledge: Knowledge
) -> list[Conflict]:
    """Add to P's conflicts those that only the second search shows, and return them."""
    unaided = SearchState(strategy.ledger, state.target)
    for _ in mmb_by_mmb(strategy, unaided, Knowledge()):
        pass
    known = state.known
    before = len(known.conflicts)
    for (node, other), firing in unaided.known.reasons.items():
        end = unaided.known.premise(node, other).end
        if known.adjacent(node, other) and {end.mark, known.mark(node, other)} == {ARROW, TAIL}:
            known.refuse(firing, end)
    for cause, effect in knowledge.required:
        observed = cause in strategy.ledger.position and effect in strategy.ledger.position
        if observed and (test := known.separation(cause, effect)):
            known.conflicts.append(Conflict("knowledge", (cause, effect), test=test))
    return known.conflicts[before:]
