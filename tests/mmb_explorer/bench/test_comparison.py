import numpy as np
import pandas as pd

import mmb
from mmb_explorer.bench.comparison import compare, mistaken_causes
from tests.support.cases import CASES

CASE = CASES["paper figure 1"]


def entries_for(data, target, **options):
    run = mmb.learn(data, target, **options)
    return run, {entry.label: entry for entry in compare(data, run, 60, lambda *_: True)}


def test_blind_methods_mistake_the_confounded_neighbour_and_whole_graphs_cost_more():
    run, entries = entries_for(CASE.dag, "V5", latents=CASE.latents)
    assert entries["FCI"].edges == run.edges
    assert list(mistaken_causes(entries["PC-stable"], run.edges)) == ["V8"]
    assert entries["MMB-by-MMB"].n_tests < entries["FCI"].n_tests


def test_our_count_under_an_oracle_gets_no_help_from_the_dag():
    _, entries = entries_for(CASE.dag, "V5", latents=CASE.latents)
    assert entries["MMB-by-MMB"].n_tests == mmb.learn(CASE.behind_custom_test(), "V5").n_tests


def test_on_a_wide_table_only_the_local_methods_answer():
    table = pd.DataFrame(np.random.default_rng(0).standard_normal((50, 1200))).add_prefix("g")
    _, entries = entries_for(table.assign(g1=table.g1 + 3 * table.g0), "g0")
    assert list(entries["MB-by-MB"].edges) == ["g1"]
    assert entries["FCI"].edges is None
    assert "1,000 variables" in entries["FCI"].note
