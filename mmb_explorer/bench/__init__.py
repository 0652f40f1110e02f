"""The benchmark: its suites, methods and results, and the pages that show them."""
