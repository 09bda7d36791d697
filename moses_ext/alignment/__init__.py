"""Word alignment in each direction, and symal's heuristics for joining the two."""
