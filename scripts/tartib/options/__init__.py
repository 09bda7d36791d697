"""The options of commands, each declared once: a record gives a function its parameters, and its flags.

`tartib --help` imports these modules, so they import nothing that is slow to load.
"""
