"""The jobs of speed.py. Each returns a Markdown table."""
