import networkx as nx
import numpy as np
import pandas as pd

import mmb


def test_weights_and_noise_follow_the_paper():
    data = mmb.simulate(nx.DiGraph([("A", f"B{i}") for i in range(30)]), 20_000, seed=1)
    children = data.drop(columns="A")
    weights = children.T @ data["A"] / (data["A"] @ data["A"])
    assert weights.abs().between(0.47, 1.03).all()
    assert set(np.sign(weights)) == {-1, 1}
    assert np.allclose((children - np.outer(data["A"], weights)).std(), 1, atol=0.03)


def test_the_seed_alone_fixes_the_data():
    arcs = [("A", "C"), ("B", "C"), ("C", "D")]
    data = mmb.simulate(nx.DiGraph(arcs), 50, seed=3)
    pd.testing.assert_frame_equal(data, mmb.simulate(nx.DiGraph(arcs[::-1]), 50, seed=3))
    assert not data.equals(mmb.simulate(nx.DiGraph(arcs), 50, seed=4))


def test_a_random_dag_has_about_the_degree_asked_for():
    dag = mmb.random_dag(400, mean_degree=3, seed=0)
    assert nx.is_directed_acyclic_graph(dag)
    assert 2.6 < 2 * dag.number_of_edges() / len(dag) < 3.4
