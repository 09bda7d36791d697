"""The steps of each word-ordering system. A `make_` function returns the settings that its model needs."""
