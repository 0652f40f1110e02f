"""Tables: rows of cells, then a grid under a header, then samples by variables."""
