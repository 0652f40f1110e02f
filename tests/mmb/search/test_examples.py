"""The paper's examples, the stop rules, and the cases where the printed algorithm needs care."""

import networkx as nx
import pytest

import mmb
from tests.support.cases import CASES

both_methods = pytest.mark.parametrize("method", ["paper", "refined"])
both_sources = pytest.mark.parametrize("hidden", [False, True], ids=["dag", "custom test"])


def run_case(name, method="refined", hidden=False):
    case = CASES[name]
    if hidden:
        return mmb.learn(case.behind_custom_test(), case.target, method=method)
    return mmb.learn(case.dag, case.target, latents=case.latents, method=method)


@both_methods
@both_sources
def test_figure_1(method, hidden):
    run = run_case("paper figure 1", method, hidden)
    assert [(visit.node, visit.blanket, visit.waitlist) for visit in run.iterations] == [
        ("V5", ["V3", "V4", "V7", "V8", "V10", "V12"], ["V4", "V8", "V10"]),
        ("V4", ["V2", "V3", "V5", "V7", "V8", "V11", "V12"], ["V8", "V10", "V2", "V3"]),
    ]
    assert run.stop_rule == "R1"
    assert run.edges == {"V4": "<--", "V8": "<->", "V10": "-->"}
    assert (run.parents, run.children, run.confounded) == (["V4"], ["V10"], ["V8"])
    fates = {item.edge[:2]: item.reason for item in run.iterations[0].selections}
    assert fates["V4", "V7"] == "unproven"
    assert fates["V4", "V5"] == "theorem 1"
    assert fates["V7", "V8"] == "theorem 2"
    assert ("V4", "V7") not in {edge[:2] for edge in run.graph}


@both_methods
def test_figure_2_stops_by_r3(method):
    run = run_case("paper figure 2", method)
    (visit,) = run.iterations
    assert (run.stop_rule, run.edges, run.undetermined) == ("R3", {"V1": "o->"}, ["V1"])
    assert visit.stop.blocked_paths == (("T", "V1"),)


def test_figure_4_blanket():
    assert run_case("paper figure 4").iterations[0].blanket == list("BCDEGHIJK")


def test_one_circle_holds_r1_open_and_one_open_path_holds_r3_open():
    check = run_case("paper figure 1").iterations[0].stop
    assert [str(edge) for edge in check.open_edges] == ["V5 <-o V4"]
    assert check.open_path == ("V5", "V4")
    assert check.fired is None


def test_r2_fires_only_when_the_last_node_is_done():
    run = mmb.learn(nx.DiGraph([("T", "A"), ("A", "B")]), "T")
    assert [visit.stop.waiting for visit in run.iterations] == [("A",), ("B",), ()]
    assert [visit.stop.fired for visit in run.iterations] == [None, None, "R2"]


def test_shortcuts_spare_the_learning():
    chain = mmb.learn(nx.DiGraph([("T", "A"), ("A", "B")]), "T")
    assert [visit.local.origin for visit in chain.iterations] == ["learned", "learned", "covered"]
    square = nx.DiGraph([("A", "B"), ("B", "C"), ("C", "D"), ("A", "E"), ("E", "F"), ("F", "D")])
    origins = {visit.local.origin for t in square for visit in mmb.learn(square, t).iterations}
    assert "known" in origins


@both_methods
@pytest.mark.parametrize("name", ["unseen is not absent", "colliders across visits"])
def test_both_methods_avoid_false_marks(name, method):
    assert run_case(name, method).edges == CASES[name].pag.edges_at("T")


@both_sources
@pytest.mark.parametrize(
    ("name", "neighbour", "printed", "true", "acted"),
    [
        ("blocked but not finished", "D", "o->", "-->", lambda visit: visit.late),
        ("a tail found far away", "B", "o->", "-->", lambda visit: visit.stop.far_tail),
        ("neighbours do not separate", "F", "<->", "<-o", lambda v: v.local.far_separations),
    ],
)
def test_a_refinement_mends_the_printed_method(name, neighbour, printed, true, acted, hidden):
    paper, refined = run_case(name, "paper", hidden), run_case(name, "refined", hidden)
    assert (paper.edges[neighbour], refined.edges[neighbour]) == (printed, true)
    assert any(map(acted, refined.iterations))
    assert not any(map(acted, paper.iterations))
