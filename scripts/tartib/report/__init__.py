"""The HTML report of `tartib inspect`: one kind of figure to a module, and `page` to put them together."""
