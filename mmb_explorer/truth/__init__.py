"""The truth beside the answer, for the runs whose DAG is known."""
