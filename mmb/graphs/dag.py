"""DAGs and d-separation.

A set Z d-separates A from B exactly when it cuts them apart in the moral graph of the ancestors
of A, B and Z (Lauritzen et al. 1990). networkx answers the same questions, but checks the whole
graph on each call, and one run asks tens of thousands of them.
"""

from collections.abc import Iterable, Set

import networkx as nx

from mmb.errors import CycleError, InputError
from mmb.names import text_names


def checked_dag(graph: nx.DiGraph) -> nx.DiGraph:
    """A copy of `graph` with its names as text, or an error if it is no DAG."""
    if not isinstance(graph, nx.DiGraph):
        raise InputError("The graph must be directed. Build it as a networkx.DiGraph.")
    if len(graph) == 0:
        raise InputError("The graph has no nodes. Add at least one.")
    dag: nx.DiGraph = nx.DiGraph()
    names = text_names(graph, "nodes")
    dag.add_nodes_from(zip(names, (dict(data) for _, data in graph.nodes(data=True)), strict=True))
    dag.add_edges_from((str(a), str(b), dict(data)) for a, b, data in graph.edges(data=True))
    if not nx.is_directed_acyclic_graph(dag):
        raise CycleError([arc[0] for arc in nx.find_cycle(dag)])
    return dag


class DSeparation:
    """Answers many questions about one DAG.

    >>> collider = DSeparation(nx.DiGraph([("A", "B"), ("C", "B")]))
    >>> collider.separated("A", "C", []), collider.separated("A", "C", ["B"])
    (True, False)
    """

    def __init__(self, dag: nx.DiGraph) -> None:
        self._parents: dict[str, list[str]] = {node: list(dag.pred[node]) for node in dag}
        self._children: dict[str, list[str]] = {node: list(dag.succ[node]) for node in dag}
        self._ancestors: dict[str, Set[str]] = {}
        self._scopes: dict[frozenset[str], Set[str]] = {}

    def ancestors(self, node: str) -> Set[str]:
        """The node itself and all its causes."""
        if node not in self._ancestors:
            self._ancestors[node] = self._ancestors_of([node])
        return self._ancestors[node]

    def ancestors_within(self, a: str, b: str, within: Set[str]) -> set[str]:
        """The set that separates the pair if any subset of `within` does."""
        return set((self.ancestors(a) | self.ancestors(b)) & within) - {a, b}

    def separated(self, a: str, b: str, given: Iterable[str]) -> bool:
        blockers = set(given)
        scope = self.ancestors(a) | self.ancestors(b)
        if not blockers <= scope:
            scope = scope | self._ancestors_of(blockers - scope)
        return b not in self._reach(a, blockers, scope)

    def separator(self, a: str, b: str, within: Set[str]) -> set[str] | None:
        """A minimal subset of `within` that separates the pair, if any does.

        If any subset does, so does the one of their ancestors. Of those, only the ones that
        both nodes reach are needed (van der Zander and Liskiewicz 2020).
        """
        of_a, of_b = self.ancestors(a), self.ancestors(b)
        if of_a.isdisjoint(of_b):
            return set()
        scope = of_a | of_b
        blockers = set(scope & within) - {a, b}
        reached = self._reach(a, blockers, scope)
        if b in reached:
            return None
        blockers &= reached
        return blockers & self._reach(b, blockers, scope)

    def blanket(self, node: str, observed: frozenset[str]) -> set[str]:
        """The observed nodes that stay tied to `node` given all the others."""
        if observed not in self._scopes:
            self._scopes[observed] = self._ancestors_of(observed)
        reached = self._reach(node, observed, self._scopes[observed])
        return {other for other in reached if other in observed} - {node}

    def _ancestors_of(self, nodes: Iterable[str]) -> set[str]:
        found = set(nodes)
        stack = list(found)
        while stack:
            for parent in self._parents[stack.pop()]:
                if parent not in found:
                    found.add(parent)
                    stack.append(parent)
        return found

    def _reach(self, start: str, blockers: Set[str], scope: Set[str]) -> set[str]:
        """What `start` reaches in the moral graph of `scope`, stopping at each blocker."""
        parents, children = self._parents, self._children
        reached = {start}
        stack = [start]
        while stack:
            node = stack.pop()
            near = set(parents[node])
            for child in children[node]:
                if child in scope:
                    near.add(child)
                    near.update(parents[child])
            near -= reached
            reached |= near
            stack.extend(near - blockers)
        return reached
