"""Ordinary text on its way to the decoder and back, with nothing lost that was typed.

`reading` turns a line into sentences for the decoder, `filling` puts numbers, names and terms into their
translations, and `writing` makes a line of those. docs/raw-text.md has the rules.
"""

TEXT_VERSION = 2
"""That of the rules for raw text. A model keeps those that it was trained with."""
