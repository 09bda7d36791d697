"""The interface between the decoder and its features, and Moses' features on it.

Each type of feature is a record here, and most have a half in native/features too. `feature` has the
interface, and `registry` lists the types.
"""
