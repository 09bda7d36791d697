"""The tables that Moses' binarisers make."""
