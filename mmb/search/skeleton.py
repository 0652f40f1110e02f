"""Which pairs among some nodes are adjacent, and the test that parted each other pair."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from mmb.orient.partial_pag import PartialPag
from mmb.orient.rules import orient_colliders
from mmb.trace import Test


class Skeleton:
    """Starts complete, and loses an edge for each test of independence."""

    def __init__(self, nodes: Sequence[str]) -> None:
        self.nodes = tuple(nodes)
        self.neighbours = {a: dict.fromkeys(b for b in nodes if b != a) for a in nodes}
        self.separations: dict[frozenset[str], Test] = {}
        self.far_separations: list[Test] = []

    def pairs(self) -> Iterator[tuple[str, str]]:
        """The pairs that are adjacent when their turn comes."""
        return ((a, b) for a, b in combinations(self.nodes, 2) if b in self.neighbours[a])

    def separate(self, test: Test, *, far: bool = False) -> None:
        del self.neighbours[test.x][test.y], self.neighbours[test.y][test.x]
        self.separations[frozenset((test.x, test.y))] = test
        if far:
            self.far_separations.append(test)

    def separation(self, a: str, b: str) -> Test | None:
        return self.separations.get(frozenset((a, b)))

    def with_colliders(self, scope: str | None = None) -> PartialPag:
        graph = PartialPag(self.nodes, self.separation, scope)
        for a, b in self.pairs():
            graph.add_edge(a, b)
        orient_colliders(graph)
        return graph
