"""Turning circles into arrowheads and tails, with the reason for each."""
