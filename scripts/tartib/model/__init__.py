"""A model folder: its manifest, its moses.ini, its text processing, and loading it."""
