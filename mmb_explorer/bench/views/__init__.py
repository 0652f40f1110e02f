"""The Benchmark page, and the Compare tab of Explore."""
