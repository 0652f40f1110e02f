"""L_X, the local structure over MMB+(X): reused where possible, and learned otherwise."""

from mmb.names import in_order
from mmb.search.state import SearchState
from mmb.search.strategy import Strategy
from mmb.trace import Blanket, LocalStructure


class LocalLearner:
    def __init__(self, strategy: Strategy, state: SearchState) -> None:
        self._strategy = strategy
        self._state = state
        self._learned: list[LocalStructure] = []

    def structure_over(self, blanket: Blanket) -> LocalStructure:
        nodes = in_order((blanket.node, *blanket.names))
        return (
            self._cut_from_earlier(blanket.node, nodes)
            or self._cut_from_known(blanket, nodes)
            or self._learn(blanket.node, nodes)
        )

    def _cut_from_earlier(self, node: str, nodes: tuple[str, ...]) -> LocalStructure | None:
        inside = set(nodes)
        earlier = next((local for local in self._learned if inside.issubset(local.nodes)), None)
        if earlier is None or earlier.learned_at is None:
            return None
        self._state.local_graphs[node] = self._state.local_graphs[earlier.learned_at]
        edges = tuple(edge for edge in earlier.edges if {edge.left, edge.right} <= inside)
        tests = tuple(test for test in earlier.separations if {test.x, test.y} <= inside)
        return LocalStructure(nodes, edges, "covered", earlier.learned_at, earlier.search, tests)

    def _cut_from_known(self, blanket: Blanket, nodes: tuple[str, ...]) -> LocalStructure | None:
        state = self._state
        # On data a blanket need not be mutual. A member that left X out has not examined it.
        if not blanket.members or not all(
            name in state.donelist and blanket.node in state.blankets[name].names
            for name in blanket.names
        ):
            return None
        found = (state.known.separation(a, b) for i, a in enumerate(nodes) for b in nodes[i + 1 :])
        tests = tuple(test for test in found if test is not None)
        return LocalStructure(nodes, state.known.edges(nodes), "known", None, None, tests)

    def _learn(self, node: str, nodes: tuple[str, ...]) -> LocalStructure:
        skeleton = self._strategy.skeleton(nodes)
        graph = self._state.local_graphs[node] = skeleton.with_colliders(scope=node)
        local = LocalStructure(
            nodes,
            graph.edges(),
            "learned",
            node,
            self._strategy.search,
            tuple(skeleton.separations.values()),
            tuple(skeleton.far_separations),
        )
        self._learned.append(local)
        return local
