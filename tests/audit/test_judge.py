import math
from types import SimpleNamespace

import numpy as np
import pytest

from relcore.audit import Evidence, Formula, Number, Paper, Slip, Statement, Uncheckable
from relcore.audit.run import audit_papers


@pytest.fixture
def judged(tmp_path):
    """Audit one claim against a reference that expects nothing in particular."""

    def run(kind, printed="", /, simulate_too=False, **routes):
        claim = kind(id="toy.claim", section="toy", **routes)
        (tmp_path / "toy").mkdir(exist_ok=True)
        row = f"toy.claim,Table 1,{printed},{len(printed.partition('.')[2])}\n" if printed else ""
        (tmp_path / "toy/published.csv").write_text(f"id,location,printed,decimals\n{row}")
        (tmp_path / "toy/reference.csv").write_text("id,printed,decimals,value,verdict\n")
        paper = Paper(key="toy", authors="A", title="T", claims=[claim])
        (result,) = audit_papers([paper], tmp_path, simulate=simulate_too)
        return result

    return run


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        (0.24004, "reproduced"),
        (0.23995, "reproduced"),
        (0.24006, "last-digit"),
        (0.2401, "last-digit"),
        (0.2399, "last-digit"),
        (0.24011, "contradicted"),
        (0.244, "contradicted"),
        (-0.24, "contradicted"),
    ],
)
def test_a_number_is_judged_in_units_of_its_last_printed_place(judged, value, verdict):
    result = judged(Number, "0.2400", solver=lambda: value, method=lambda: value)
    assert (result.verdict, result.computed, result.printed) == (verdict, value, "0.2400")


@pytest.mark.parametrize(("slipped", "verdict"), [(0.09934, "misprint"), (0.09935, "contradicted")])
def test_a_slip_counts_only_if_it_gives_the_printed_digits(judged, slipped, verdict):
    routes = {"solver": lambda: 0.08934, "method": lambda: 0.08934}
    assert judged(Number, "0.09934", slip=Slip("a digit", lambda: slipped), **routes).verdict == verdict


@pytest.mark.parametrize(
    "routes",
    [
        {"solver": lambda: 2.0},
        {"solver": lambda: 2.0, "method": lambda: 3.0},
        {"solver": lambda: 1.0, "confirm": lambda: 1.001},
        {"solver": lambda: math.nan, "confirm": lambda: math.nan},
        {"solver": lambda: 1 / 0},
    ],
)
def test_routes_that_do_not_agree_prove_nothing(judged, routes):
    result = judged(Number, "1.00", **routes)
    assert result.verdict == "uncheckable"
    assert result.drift == (result.note,)


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        (0.923, 0.926, "excludes the printed"),
        (0.923, 0.9268, "cannot separate"),
        (0.9245, 0.926, "narrowly misses"),
        (0.9269, 0.9271, "RoutesDisagree"),
    ],
)
def test_the_note_says_what_an_interval_shows(judged, low, high, words):
    estimate = SimpleNamespace(value=(low + high) / 2, low=low, high=high)
    routes = {"solver": lambda: 0.9244, "confirm": lambda: 0.9244, "simulate": lambda seed: estimate}
    assert words in judged(Number, "0.927", simulate_too=True, **routes).note


def right(x):
    return [x, 1e-20 * x]


@pytest.mark.parametrize(
    ("routes", "verdict"),
    [
        ({"printed": right}, "reproduced"),
        ({"printed": lambda x: [x, 2e-20 * x], "corrected": right}, "contradicted"),
        ({"printed": lambda x: [np.sqrt(-x), 0], "corrected": right}, "contradicted"),
        ({"printed": lambda x: [x], "corrected": right}, "contradicted"),
        ({"printed": lambda x: right(-x), "corrected": right, "slip": "a sign"}, "misprint"),
        (
            {"printed": lambda x: right(-x), "corrected": lambda x: right(2 * x), "slip": "a sign"},
            "uncheckable",
        ),
        ({"printed": lambda x: right(-x)}, "uncheckable"),
    ],
)
def test_a_formula_is_judged_entry_by_entry(judged, routes, verdict):
    def sample(rng):
        return {"x": rng.uniform(1, 2)}

    result = judged(Formula, location="(1)", text="f", sample=sample, solver=right, **routes)
    assert result.verdict == verdict
    assert ("Counterexample: at x = " in result.note) == result.is_finding


@pytest.mark.parametrize(
    ("holds", "routes", "verdict"),
    [
        (True, {}, "reproduced"),
        (False, {"confirm": lambda: False}, "contradicted"),
        (False, {"slip": "a sign", "corrected": lambda: True}, "misprint"),
        (False, {"slip": "a sign", "corrected": lambda: False, "confirm": lambda: False}, "contradicted"),
        (False, {}, "uncheckable"),
        (True, {"confirm": lambda: False}, "uncheckable"),
    ],
)
def test_a_statement_falls_only_to_two_routes(judged, holds, routes, verdict):
    result = judged(Statement, location="§1", text="s", check=lambda: Evidence(holds, "seen"), **routes)
    assert result.verdict == verdict


def test_an_uncheckable_claim_says_what_is_missing(judged):
    result = judged(Uncheckable, "0.05", kind="number", missing="The costs are not given")
    assert (result.verdict, result.computed, result.note) == ("uncheckable", None, "The costs are not given.")


@pytest.mark.parametrize(("ids", "cause"), [(["toy.a", "toy.a"], "2 times"), (["other.a"], "must start")])
def test_a_paper_refuses_unusable_ids(ids, cause):
    claims = [Uncheckable(id=name, section="s", kind="formula", missing="m") for name in ids]
    with pytest.raises(ValueError, match=cause):
        Paper(key="toy", authors="A", title="T", claims=claims)
