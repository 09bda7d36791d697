"""The questions that `tartib inspect` answers, one to a module. `tartib.report` draws the answers."""
