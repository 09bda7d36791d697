"""Estimating n-gram language models with interpolated modified Kneser-Ney smoothing."""
