"""The right forms of the formulas that fail as printed, with the arguments of ``printed``."""

from collections.abc import Callable
from typing import Any

import numpy as np


def warm_rate(i: Any, lam: Any, lam_s: Any) -> Any:
    return lam + (i - 1) * lam_s


def two_unit_alphas(lam1: Any, lam2: Any, mu: Any, sqrt: Callable[[Any], Any] = np.sqrt) -> list[Any]:
    total, root = lam1 + lam2 + 2 * mu, sqrt((lam1 - lam2) ** 2 + 4 * lam1 * mu)
    return [(total - root) / 2, (total + root) / 2]


def two_unit_betas(lam1: Any, lam2: Any, mu: Any, sqrt: Callable[[Any], Any] = np.sqrt) -> list[Any]:
    total = lam1 + lam2 + mu
    root = sqrt(total**2 - 4 * lam1 * lam2)
    return [(total - root) / 2, (total + root) / 2]


def p1(lam1: Any, lam2: Any, mu: Any, a1: Any, a2: Any, e1: Any, e2: Any) -> Any:
    first, second = lam2 * (mu - a1) / (a1 * (a2 - a1)), lam2 * (mu - a2) / (a2 * (a1 - a2))
    return lam2 * mu / (a1 * a2) - first * e1 - second * e2


def q1(lam1: Any, lam2: Any, mu: Any, b1: Any, b2: Any, e1: Any, e2: Any) -> Any:
    return lam2 / (b2 - b1) * (e1 - e2)
