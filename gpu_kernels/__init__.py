"""The hot step of the projection and its three back ends. This package knows arrays, not studies.

It is internal to Escompte: `escompte` is the only public Python API.
"""
