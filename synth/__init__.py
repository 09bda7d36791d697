"""Generation: dependency trees, and translation by dependency synthesis."""
