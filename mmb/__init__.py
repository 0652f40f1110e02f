"""MMB-by-MMB: the direct causes and effects of one variable when others are hidden."""

from mmb.api import learn
from mmb.errors import InputError
from mmb.graphs.truth import true_mag, true_pag
from mmb.independence.custom import CustomTest
from mmb.io import read_graph, read_table
from mmb.knowledge import Knowledge
from mmb.run import Run
from mmb.simulate import random_dag, simulate

__all__ = [
    "CustomTest",
    "InputError",
    "Knowledge",
    "Run",
    "learn",
    "random_dag",
    "read_graph",
    "read_table",
    "simulate",
    "true_mag",
    "true_pag",
]
