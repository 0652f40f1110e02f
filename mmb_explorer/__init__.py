"""What the pages and the command line are made of."""
