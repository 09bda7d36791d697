"""Restoring the case of lowercased text."""
