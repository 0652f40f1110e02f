"""The Graph page: a DAG drawn by hand or typed, with its MAG and PAG beside it."""
