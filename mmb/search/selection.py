"""The blanket of a node by forward-backward selection."""

import numpy as np

from mmb.independence.ledger import Ledger
from mmb.names import in_order
from mmb.trace import Blanket, Member


def select_blanket(ledger: Ledger, node: str) -> Blanket:
    names = ledger.source.variables
    level = ledger.alpha / max(len(names) - 1, 1)
    chosen: list[str] = []
    while (p_values := ledger.scan(node, chosen, level)).min() <= level:
        chosen.append(names[int(np.argmin(p_values))])
    while chosen:
        tests = [ledger.test(node, y, set(chosen) - {y}, level) for y in chosen]
        weakest = max(tests, key=lambda test: test.p_value)
        if not weakest.independent:
            break
        chosen.remove(weakest.y)
    given = in_order(chosen)
    members = (Member(y, ledger.test(node, y, set(given) - {y}, level)) for y in given)
    return Blanket(node, tuple(members), "selection", given, level)
