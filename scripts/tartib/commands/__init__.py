"""The public functions. Each checks its options, then calls steps or a loaded model."""
