"""Lexical transfer: the translation options that synthesis builds trees from."""
