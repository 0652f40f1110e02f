"""Graphs: the mixed graphs that the method learns, and the ground truth of a DAG."""
