"""Claims on the recursions, transforms and limits that lead to the MTSF, availability and profit."""

import re

from relcore.audit import Formula
from relcore.papers.bhardwaj import corrected, printed
from relcore.papers.bhardwaj.points import STEPS, Point, Route, formula
from relcore.papers.bhardwaj.worksheet import plain

_SECTIONS = {"R": "bhardwaj-mtsf", "A": "bhardwaj-availability", "B": "bhardwaj-busy"}
_PLACES = {"R": "Section 3", "A": "Section 4", "B": "Section 5"}
_FIRST_RECURSION = {"R": 12, "A": 15, "B": 20}
_AT_ONE = {"N2": "N2(1)", "N3": "N3(1)", "dD2": "D2′(1)"}


def _shown(text: str) -> str:
    text = re.sub(r"conv\((\w+), (\w+)\)", r"\1 ⊙ \2", text)
    text = re.sub(r"\b(N2|N3|dD2)\b", lambda name: _AT_ONE[name[0]], text)
    return plain(re.sub(r"([ND]\d)h", r"\1(h)", text))


def _recursion(measure: str, state: int, note: str = "") -> Formula:
    text, number = printed.RECURSIONS[f"{measure}{state}"], _FIRST_RECURSION[measure] + state
    return formula(
        f"eq1.{number}",
        lambda x: x.stepwise(text, measure),
        lambda x: x.chain.curves(measure, STEPS)[state],
        section=_SECTIONS[measure],
        location=f"(1.{number})",
        text=_shown(f"{measure}{state} = {text}"),
        note=note,
    )


def _transform(measure: str) -> Formula:
    text = printed.TRANSFORMS[measure]
    return formula(
        f"{measure.lower()}-transform",
        lambda x: x.transformed(text),
        lambda x: x.chain.transform(measure, x.values["h"]),
        also="h",
        section=_SECTIONS[measure],
        location=_PLACES[measure],
        text=f"{measure}0*(h) = {_shown(text)}",
    )


def _determinant(measure: str, name: str, **words: str) -> list[Formula]:
    """The claims on one determinant and on its expansion, to which ``words`` apply."""

    def solver(x: Point) -> float:
        return (x.chain.numerator if name[0] == "N" else x.chain.denominator)(measure, x.values["h"])

    def claim(form: str, text: str, right: str, **words: str) -> Formula:
        return formula(
            f"{name[:2].lower()}-{form}",
            lambda x: x.transformed(text),
            solver,
            None if right == text else lambda x: x.transformed(right),
            also="h",
            section=_SECTIONS[measure],
            location=_PLACES[measure],
            text=_shown(f"{name} = {text}"),
            correction="" if right == text else _shown(f"{name} = {right}"),
            **words,
        )

    return [
        claim("determinant", printed.DETERMINANTS[name], printed.DETERMINANTS[name]),
        claim("expansion", printed.EXPANSIONS[name], corrected.EXPANSIONS[name], **words),
    ]


def _limit(measure: str, name: str, solver: Route, number: int | None = None, **words: str) -> Formula:
    text, right = printed.CALCULATION[name], corrected.CALCULATION[name]
    return formula(
        f"eq1.{number}" if number else name[-2:].lower(),
        lambda x: x.steady(text),
        solver,
        None if right == text else lambda x: x.steady(right),
        section=_SECTIONS[measure],
        location=f"(1.{number})" if number else _PLACES[measure],
        text=_shown(f"{name} = {text}"),
        correction="" if right == text else _shown(f"{name} = {right}"),
        **words,
    )


def _steps_survived(x: Point) -> float:
    return x.chain.system.mttf() - 1


_CONVENTION = "Judged under the paper's convention, which does not count the step in which the system fails"

_RELIABILITY = [
    _recursion("R", 0),
    _recursion("R", 1),
    _transform("R"),
    *_determinant("R", "N1h"),
    *_determinant("R", "D1h"),
    formula(
        "mtsf-limit",
        lambda x: x.transformed(printed.TRANSFORMS["R"], h=1) - 1,
        _steps_survived,
        section=_SECTIONS["R"],
        location=_PLACES["R"],
        text="MTSF = N1(h)/D1(h) − 1, as h tends to 1",
        note=_CONVENTION,
    ),
    _limit("R", "MTSF", _steps_survived, 14, note=_CONVENTION),
    _limit("R", "N1", lambda x: _steps_survived(x) * x.chain.denominator("R", 1)),
    _limit("R", "D1", lambda x: x.chain.denominator("R", 1)),
]

_AVAILABILITY = [
    _recursion("A", 0),
    _recursion("A", 1),
    _recursion("A", 2, "Our copy has this line twice"),
    _recursion("A", 3),
    _transform("A"),
    *_determinant("A", "N2h"),
    *_determinant("A", "D2h"),
    _limit(
        "A", "A0", lambda x: x.chain.system.availability(), 19, slip="in our copy a minus sign is missing"
    ),
    _limit("A", "N2", lambda x: -x.chain.slope * x.chain.system.availability()),
    _limit(
        "A",
        "dD2",
        lambda x: x.chain.slope,
        note="Each sojourn in S1, S2 or S3 is counted one step short, so the availability can exceed 1",
    ),
]

_BUSY = [
    _recursion("B", 0),
    _recursion("B", 1),
    _recursion("B", 2, "The paper does not define Z2; we take s2^t"),
    _recursion("B", 3, "The paper does not define Z3; we take s1^t"),
    _transform("B"),
    *_determinant("B", "N3h", slip="the second term lacks the factor h·q01"),
    _limit("B", "B0", lambda x: x.chain.system.busy_fraction(), 24),
    _limit(
        "B",
        "N3",
        lambda x: -x.chain.slope * x.chain.system.busy_fraction(),
        slip="1 stands for P01",
        note="It is inherited from the expansion of N3(h)",
    ),
]

_PROFIT = formula(
    "eq1.25",
    lambda x: x.steady(printed.PROFIT),
    lambda x: x.chain.system.profit(x.values["C0"], x.values["C1"]),
    also="C0 C1",
    section="bhardwaj-busy",
    location="(1.25)",
    text=f"P = {plain(printed.PROFIT)}",
    note="The text calls C1 a cost of down time, but the formula charges it whenever the repairer is busy",
)

CLAIMS = [*_RELIABILITY, *_AVAILABILITY, *_BUSY, _PROFIT]
