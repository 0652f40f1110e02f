"""Lessons: TOML files whose screens drive the player."""
