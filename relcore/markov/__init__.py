"""Markov chains, solved without subtraction so that tiny probabilities keep their relative accuracy."""

from relcore.markov.birth_death import BirthDeath
from relcore.markov.chain import CTMC, DTMC
from relcore.markov.drn_reader import read_drn
from relcore.markov.qbd import LevelQBD
from relcore.markov.qbd_levels import Levels

__all__ = ["CTMC", "DTMC", "BirthDeath", "LevelQBD", "Levels", "read_drn"]
