"""Estimating n-gram language models with interpolated modified Kneser-Ney smoothing."""

from moses_ext.kneser_ney.estimation import OrderSummary, check_order, estimate_lm

__all__ = ["OrderSummary", "check_order", "estimate_lm"]
