"""How blankets and skeletons are found, which depends on the source and on the method."""

from collections.abc import Sequence

from mmb.independence.ledger import Ledger
from mmb.independence.oracle import Oracle
from mmb.search.blanket import condition_on_all
from mmb.search.guided import search_with_dag
from mmb.search.selection import select_blanket
from mmb.search.skeleton import Skeleton
from mmb.search.subsets import Policy, search_neighbours, search_possible_d_sep
from mmb.trace import Blanket, Method, Search


class Strategy:
    """Tests alone, on any source."""

    search: Search = "subsets"
    prefers_open_paths = False
    """Whether the nodes that hold stop rule R3 open go to the head of the Waitlist."""

    def __init__(self, ledger: Ledger, method: Method) -> None:
        self.ledger = ledger
        self.is_refined = method == "refined"
        self._refines_data = self.is_refined and ledger.source.n_samples is not None

    @property
    def n_scores(self) -> int:
        return 0

    def doubts_tail(self, a: str, b: str) -> bool:
        """Whether the evidence around an edge is too shaky to claim that one causes the other."""
        return False

    def notices(self, target: str) -> list[str]:
        """What the search saw near the target that the user should know."""
        return []

    def blanket(self, node: str) -> Blanket:
        ledger = self.ledger
        if not ledger.source.allows_total_conditioning:
            return select_blanket(ledger, node)
        n_candidates = max(len(ledger.source.variables) - 1, 1)
        level = ledger.alpha / n_candidates if self._refines_data else ledger.alpha
        return condition_on_all(ledger, node, level)

    def skeleton(self, nodes: Sequence[str]) -> Skeleton:
        skeleton = search_neighbours(self.ledger, nodes, Policy(best_set=self._refines_data))
        if self.is_refined:
            search_possible_d_sep(self.ledger, skeleton)
        return skeleton


class GraphStrategy(Strategy):
    """A known DAG proposes the separating sets."""

    search = "graph"

    def __init__(self, ledger: Ledger, method: Method, oracle: Oracle) -> None:
        super().__init__(ledger, method)
        self._dag = oracle.separation

    def skeleton(self, nodes: Sequence[str]) -> Skeleton:
        return search_with_dag(self.ledger, self._dag, nodes, beyond_neighbours=self.is_refined)
