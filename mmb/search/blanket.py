"""The blanket of a node by total conditioning (Algorithm 2)."""

import numpy as np

from mmb.independence.ledger import Ledger
from mmb.trace import Blanket, Member


def condition_on_all(ledger: Ledger, node: str, level: float) -> Blanket:
    """Y is in MMB(X) when the two are dependent given all other observed variables."""
    names = ledger.source.variables
    dependent = np.flatnonzero(ledger.scan(node, None, level) <= level)
    members = (Member(names[i], ledger.test(node, names[i], None, level)) for i in dependent)
    return Blanket(node, tuple(members), "total conditioning", None, level)
