"""The steps of `--neural`. Each network has a module, so that an edit to one does not redo the other."""
