"""Table formats besides delimited text. A library loads only when its format is opened."""
