"""Sorting and counting on disk, for the trainers."""
