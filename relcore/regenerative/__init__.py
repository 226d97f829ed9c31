"""Markov-regenerative processes: one general clock at a time over a subordinated Markov chain.

The systems describe themselves with :mod:`relcore.regenerative.model`; nothing here is public.
"""
