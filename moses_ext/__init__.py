"""The Moses-compatible base: text, phrase training, language models, decoding and scoring."""
