"""The steps of training. Each is a function that takes inputs and makes files, and that `Stage.run` calls.

A step is done again after an edit to its module or to anything that the module imports. So steps that use
different code have different modules.
"""
