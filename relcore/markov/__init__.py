"""Markov chains, solved without subtraction so that tiny probabilities keep their relative accuracy."""

from relcore.markov.birth_death import BirthDeath
from relcore.markov.chain import CTMC, DTMC
from relcore.markov.drn_reader import read_drn

__all__ = ["CTMC", "DTMC", "BirthDeath", "read_drn"]
