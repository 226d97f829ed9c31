"""Claims on the three values of the numerical case and on the break-even points."""

from relcore.audit import Number, Uncheckable
from relcore.papers.bhardwaj import corrected, example, printed
from relcore.papers.bhardwaj.example import INPUTS
from relcore.papers.bhardwaj.worksheet import Worksheet

# The gaps are wide, so a small run separates the printed values from ours.
_EVENTS = 10_000_000


def _value(name: str, measure: str, symbol: str, note: str, uncounted: int = 0) -> Number:
    return Number(
        id=f"bhardwaj.{name}",
        section="bhardwaj-case",
        solver=lambda: getattr(example.system(**INPUTS), measure)(),
        method=lambda: Worksheet(INPUTS).fill(printed.CALCULATION)[symbol],
        confirm=lambda: Worksheet(INPUTS).fill(corrected.CALCULATION)[symbol] + uncounted,
        simulate=lambda seed: example.system(**INPUTS).simulate(measure, seed, events=_EVENTS),
        note=note,
    )


def _break_even(name: str, note: str = "") -> Uncheckable:
    return Uncheckable(
        id=f"bhardwaj.{name}",
        section="bhardwaj-break-even",
        kind="number",
        missing="The paper does not give the costs C0 and C1",
        note=note,
    )


# No Slip is attached: undoing this one leaves the errors of the formulas, and so gives no right value.
_CAUSE = (
    "The printed digits come out of the paper's formulas, their errors included, when P01 and P03 are"
    " divided by 1 − p in place of 1 − q"
)

CLAIMS = [
    _value(
        "mtsf",
        "mttf",
        "MTSF",
        "Our value is the mean number of steps to the first down state. The paper's convention subtracts 1,"
        " which does not close the gap. The source of the printed value is not known",
        uncounted=1,
    ),
    _value("availability", "availability", "A0", f"{_CAUSE} and the sign of the paper's (1.19) is dropped"),
    _value("busy", "busy_fraction", "B0", _CAUSE),
    _break_even("figure4.i"),
    _break_even("figure4.ii"),
    _break_even("figure4.iii"),
    _break_even("figure5.i"),
    _break_even(
        "figure5.i-again", "It repeats the value before it with two digits swapped, so one is wrong."
    ),
    _break_even("figure5.ii", "The p = 0.21 of this point may be meant as 0.021."),
]
