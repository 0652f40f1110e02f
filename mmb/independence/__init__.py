"""Where answers to "are X and Y independent given S?" come from."""
