"""Algorithm 1, one module a step."""
