"""Bidirectional LSTM networks: trained with NumPy, and run natively."""

__all__: list[str] = []
