"""Computes the verdict on one claim from its routes."""

import math
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from relcore.audit.claims import Formula, Interval, Number, Statement
from relcore.audit.data import Printed
from relcore.audit.verdict import Result, Simulation, Verdict

FORMULA_POINTS = 12
FORMULA_SEED = 1
SIMULATION_SEED = 1
_ROUTE_TOLERANCE = 1e-7
_FORMULA_TOLERANCE = 1e-8
_ZERO_TOLERANCE = 1e-13
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "theta": "θ", "lam": "λ", "mu": "μ"}


class RoutesDisagree(ArithmeticError):
    """Our own routes differ, so they prove nothing about the paper."""


def judge_number(claim: Number, printed: Printed, result: Result) -> Result:
    """Fill ``result`` with the verdict on a printed number."""
    value = float(claim.solver())
    if not math.isfinite(value):
        raise RoutesDisagree(f"the solver gives {value}")
    by_method = float(claim.method()) if claim.method else None
    if claim.confirm and not _routes_agree(value, confirmation := float(claim.confirm())):
        raise RoutesDisagree(f"the solver gives {value:.12g} and the second route {confirmation:.12g}")
    method_agrees = by_method is not None and _routes_agree(value, by_method)

    reason = ""
    if printed.is_within(0.5, value):
        verdict = Verdict.REPRODUCED
    elif printed.is_within(1, value):
        verdict = Verdict.LAST_DIGIT
    elif claim.slip and printed.is_within(0.5, float(claim.slip.value())):
        verdict, reason = Verdict.MISPRINT, f"Slip: {claim.slip.name}"
    elif claim.confirm or method_agrees:
        verdict = Verdict.CONTRADICTED
    else:
        raise RoutesDisagree(f"the solver gives {value:.12g}, not {printed}, and no second route agrees")
    differing = "" if by_method is None or method_agrees else f"The paper's own method gives {by_method:.7g}"
    note = _sentences(reason, claim.note, claim.remark() if claim.remark else "", differing)
    return replace(result, computed=value, by_paper_method=by_method, verdict=verdict, note=note)


def add_simulation(claim: Number, printed: Printed, result: Result) -> Result:
    """Add the simulated interval of a judged number, and say what it shows."""
    if claim.simulate is None or not isinstance(result.computed, float):
        remark = "Simulation does not reach this value" if result.is_finding else ""
        return replace(result, note=_sentences(result.note, remark))
    estimate: Interval = claim.simulate(SIMULATION_SEED)
    value, low, high = float(estimate.value), float(estimate.low), float(estimate.high)
    # An honest 99 % interval misses one time in a hundred, but not by half its own width again.
    if not low - (value - low) <= result.computed <= high + (high - value):
        raise RoutesDisagree(f"the solver gives {result.computed:.7g}, simulation {low:.7g} to {high:.7g}")
    holds = low <= result.computed <= high
    excludes = not printed.is_within(0.5, min(max(float(printed.value), low), high))
    if not holds:
        shows = "narrowly misses our value, as one interval in a hundred does"
    elif excludes:
        shows = "holds our value and excludes the printed one"
    else:
        shows = "cannot separate our value from the printed one"
    return replace(
        result,
        simulation=Simulation(value, low, high, holds, excludes),
        note=_sentences(result.note, f"The simulated 99 % interval, {low:.6g} to {high:.6g}, {shows}"),
    )


def judge_formula(claim: Formula, result: Result) -> Result:
    """Fill ``result`` with the verdict on a formula, from seeded parameter points."""
    # Seeding by id keeps a claim's points the same whichever claims are audited with it.
    rng = np.random.default_rng([FORMULA_SEED, zlib.crc32(claim.id.encode())])
    points = [claim.sample(rng) for _ in range(FORMULA_POINTS)]
    cases = [(point, np.asarray(claim.solver(**point))) for point in points]
    if not all(right.size and np.isfinite(right).all() for _, right in cases):
        raise RoutesDisagree("the solver gives no finite value")

    failure = _counterexample(claim.printed, cases)
    if failure is None:
        computed = f"agrees with the model at {FORMULA_POINTS} points"
        return replace(result, computed=computed, verdict=Verdict.REPRODUCED, note=_sentences(claim.note))
    if claim.corrected is None:
        raise RoutesDisagree(f"the formula fails and has no correction: {failure}")
    if still := _counterexample(claim.corrected, cases):
        raise RoutesDisagree(f"the corrected formula fails too: {still}")
    return replace(
        result,
        computed=claim.correction,
        verdict=Verdict.MISPRINT if claim.slip else Verdict.CONTRADICTED,
        note=_sentences(claim.slip and f"Slip: {claim.slip}", claim.note, f"Counterexample: {failure}"),
    )


def judge_statement(claim: Statement, result: Result) -> Result:
    """Fill ``result`` with the verdict on a statement."""
    holds, detail = claim.check()
    if claim.confirm and bool(claim.confirm()) != bool(holds):
        raise RoutesDisagree(f"the two routes differ on whether it holds ({detail})")
    reason = ""
    if holds:
        verdict = Verdict.REPRODUCED
    elif claim.slip and claim.corrected and claim.corrected():
        verdict, reason = Verdict.MISPRINT, f"Slip: {claim.slip}"
    elif claim.confirm:
        verdict = Verdict.CONTRADICTED
    else:
        raise RoutesDisagree(f"it fails ({detail}), and no second route agrees")
    return replace(result, computed=detail, verdict=verdict, note=_sentences(reason, claim.note))


class _Counterexample(NamedTuple):
    point: Mapping[str, Any]
    outcome: str

    def __str__(self) -> str:
        where = ", ".join(f"{_symbol(name)} = {_brief(value)}" for name, value in self.point.items())
        return f"at {where}, {self.outcome}" if len(where) < 200 else f"at a seeded point {self.outcome}"


def _counterexample(
    formula: Callable[..., Any], cases: list[tuple[Mapping[str, Any], np.ndarray]]
) -> _Counterexample | None:
    for point, right in cases:
        # A wrong formula may well divide by zero or take the root of a negative number.
        with np.errstate(all="ignore"):
            given = np.asarray(formula(**point))
        if given.size != right.size:
            return _Counterexample(point, f"it has {given.size} entries where the model has {right.size}")
        given, right = given.ravel().astype(complex), right.ravel().astype(complex)
        slack = np.where(right == 0, _ZERO_TOLERANCE * abs(right).max(), _FORMULA_TOLERANCE * abs(right))
        slack = np.where(given == 0, _ZERO_TOLERANCE * abs(right).max(), slack)
        wrong = np.flatnonzero(~(abs(given - right) <= slack))
        if wrong.size:
            entry = "it" if right.size == 1 else f"entry {wrong[0] + 1}"
            gives, should = _brief(given[wrong[0]], 6), _brief(right[wrong[0]], 6)
            return _Counterexample(point, f"{entry} gives {gives} where the model gives {should}")
    return None


def _symbol(name: str) -> str:
    return re.sub(r"^[a-z]+", lambda word: _GREEK.get(word[0], word[0]), name)


def _brief(value: Any, digits: int = 4) -> str:
    if isinstance(value, float | complex):
        return f"{value if value.imag else value.real:.{digits}g}" if np.isfinite(value) else "no number"
    if isinstance(value, list | tuple | np.ndarray):
        return f"({', '.join(_brief(entry, digits) for entry in value)})"
    if hasattr(value, "dist"):
        return f"{value.dist.name}{_brief([*value.args, *value.kwds.values()])}"
    return str(value)


def _routes_agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_ROUTE_TOLERANCE)


def _sentences(*parts: str) -> str:
    return " ".join(part if part.endswith(".") else f"{part}." for part in parts if part)
