"""Bidirectional LSTM networks: trained with NumPy, and run natively."""
