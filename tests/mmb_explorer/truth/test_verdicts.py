import networkx as nx
import pytest

import mmb
from mmb_explorer.samples import sample
from mmb_explorer.truth.ground import nearest, truth_behind
from mmb_explorer.truth.verdicts import Verdict, judge, misleading_tests


def test_each_kind_of_verdict():
    verdicts = judge({"A": "-->", "B": "o->", "D": "o-o"}, {"A": "-->", "B": "<->", "C": "<--"})
    assert [verdict.kind for verdict in verdicts] == ["right", "wrong", "missing", "extra"]


@pytest.mark.parametrize(
    ("found", "true", "remark"),
    [("o->", "-->", "too little"), ("<->", "o->", "too much"), ("<--", "-->", "confused")],
)
def test_a_wrong_edge_says_how_it_is_wrong(found, true, remark):
    assert remark in Verdict("A", found, true).remark


@pytest.mark.parametrize("method", ["paper", "refined"])
def test_misleading_tests_agree_with_networkx(method):
    dag = sample("figure-1").dag()
    table = mmb.simulate(dag, 60, seed=1).drop(columns="V9")
    run = mmb.learn(table, "V5", latents=["V1", "V6"], method=method)
    truth = truth_behind(run, dag)
    assert truth.latents == {"V1", "V6", "V9"}

    def separated(test):
        given = set(run.variables) - {test.x, test.y} if test.given is None else set(test.given)
        return nx.is_d_separator(dag, test.x, test.y, given)

    expected = [test for test in run.tests if test.independent != separated(test)]
    assert 0 < len(expected) < run.n_tests
    assert misleading_tests(run.tests, truth) == expected


def test_a_large_graph_is_cut_to_what_is_nearest():
    chain = nx.path_graph([f"V{i}" for i in range(30)], nx.DiGraph)
    assert nearest(chain, ["V10"], 5) == ("V8", "V9", "V10", "V11", "V12")
    assert nearest(chain, ["V1", "V20", "V29"], 2) == ("V1", "V20", "V29")
