"""Claims on the transition probabilities and sojourn times: Sections 3 and 5."""

from typing import Any

from relcore.audit import Formula, Uncheckable
from relcore.papers.kishan import printed
from relcore.papers.kishan.points import EXPONENTIAL, GENERAL, Point, formula

_SHORT = {"θ": "θ = θ₁ + θ₂", "a": "a = α(1 − r)", "b": "b = β(1 − r)"}
_INHERITED = "This is the slip of Section 3, inherited."


def _with_key(text: str, symbols: str) -> str:
    return f"{text}, with {' and '.join(_SHORT[symbol] for symbol in symbols)}" if symbols else text


def _printed_general(p: Point) -> dict[str, Any]:
    return printed.kernel(p.rates, p.g1, p.g2)


def _printed_exponential(p: Point) -> dict[str, Any]:
    return printed.exponential_kernel(p.rates, p.beta1, p.beta2)


def _general(
    name: str, text: str, symbols: str = "", section: str = "kishan-kernel", **words: str
) -> Formula:
    return formula(
        name,
        GENERAL,
        lambda p: _printed_general(p)[name],
        lambda p: p.kernel.named(name),
        (lambda p: p.terms[name]) if words else None,
        section=section,
        location="Section 3",
        text=_with_key(text, symbols),
        **words,
    )


def _undivided(divisor: str, correction: str) -> dict[str, str]:
    return {
        "correction": correction,
        "slip": f"the division by {divisor} is missing, which leaves a probability",
    }


def _exponential(name: str, text: str, symbols: str, also: str = "", **words: str) -> Formula:
    names = [name, also] if also else [name]
    return formula(
        f"exponential.{name}",
        EXPONENTIAL,
        lambda p: [_printed_exponential(p)[name]] * len(names),
        lambda p: [p.kernel.named(each) for each in names],
        (lambda p: [p.terms[each] for each in names]) if words else None,
        section="kishan-exponential",
        location="Section 5",
        text=_with_key(text, symbols),
        **words,
    )


def _lost(name: str, text: str, missing: str) -> Uncheckable:
    return Uncheckable(
        id=f"kishan.lost.{name}",
        section="kishan-lost",
        kind="formula",
        location="Section 3",
        text=text,
        missing=missing,
    )


TRANSITIONS = [
    _general("p01", "p₀₁ = θ₁/(θ₁ + θ₂)"),
    _general("p02", "p₀₂ = θ₂/(θ₁ + θ₂)"),
    _general("p10", "p₁₀ = G̃₁(θ + a)", "θa"),
    _general("p13", "p₁₃ = a[1 − G̃₁(θ + a)]/(θ + a)", "θa"),
    _general("p11_4", "p₁₁⁽⁴⁾ = θ₁[G̃₁(a) − G̃₁(θ + a)]/θ", "θa"),
    _general("p15_4", "p₁₅⁽⁴⁾ = θ₁[1 − G̃₁(a) − a(1 − G̃₁(θ + a))/(θ + a)]/θ", "θa"),
    _general("p16", "p₁₆ = θ₂[1 − G̃₁(θ + a)]/(θ + a)", "θa"),
    _general("p20", "p₂₀ = G̃₂(a)", "a"),
    _general("p27", "p₂₇ = 1 − G̃₂(a)", "a"),
    _general("p34_5", "p₃₄⁽⁵⁾ = θ₁/(θ + b)", "θb", "kishan-rests"),
    _general("p35", "p₃₅ = θ₁/(θ + b)", "θb", "kishan-rests"),
    _general("p38", "p₃₈ = θ₂/(θ + b)", "θb", "kishan-rests"),
    formula(
        "eq26",
        GENERAL,
        lambda p: 1.0,
        lambda p: sum(map(p.kernel.named, ("p31", "p34_5", "p38"))),
        section="kishan-rests",
        location="(26)",
        text="p₃₁ + p₃₄⁽⁵⁾ + p₃₈ = 1",
    ),
    _lost(
        "transitions",
        "p₁₄, p₃₁, p₄₁, p₄₅, p₆₁ and p₆₈ for general repair times",
        "They appear later, but our copy has no line for them, and none of the numbers (1) to (21).",
    ),
]

SOJOURNS = [
    _general("phi0", "φ₀ = 1/(θ₁ + θ₂)"),
    _general("phi1", "φ₁ = 1 − G̃₁(θ + a)", "θa", **_undivided("θ + a", "φ₁ = [1 − G̃₁(θ + a)]/(θ + a)")),
    _general("phi2", "φ₂ = 1 − G̃₂(a)", "a", **_undivided("a", "φ₂ = [1 − G̃₂(a)]/a")),
    _general("phi3", "φ₃ = 1/(θ + b)", "θb", "kishan-rests"),
    _general("phi4", "φ₄ = 1 − G̃₁(a)", "a", **_undivided("a", "φ₄ = [1 − G̃₁(a)]/a")),
    _lost("phi5", "φ₅, φ₇ and φ₈ averaged over x", "In our copy the line that should give them is blank."),
    _lost(
        "phi6",
        "φ₆ for general repair times",
        "Equations (40) and (42) use it, but our copy has no line for it.",
    ),
]

PARTICULAR_CASE = [
    _exponential("p10", "p₁₀ = β₁/(θ + a + β₁)", "θa"),
    _exponential("p13", "p₁₃ = a/(θ + a + β₁)", "θa"),
    _exponential("p14", "p₁₄ = θ₁/(θ + a + β₁)", "θa"),
    _exponential("p16", "p₁₆ = θ₂/(θ + a + β₁)", "θa"),
    _exponential("p20", "p₂₀ = β₂/(a + β₂)", "a"),
    _exponential("p27", "p₂₇ = a/(a + β₂)", "a"),
    _exponential("p41", "p₄₁ = β₁/(a + β₁)", "a"),
    _exponential("p45", "p₄₅ = a/(a + β₁)", "a"),
    _exponential("p61", "p₆₁ = β₂/(a + β₂)", "a"),
    formula(
        "exponential.p62",
        EXPONENTIAL,
        lambda p: [_printed_exponential(p)["p62"], 0.0],
        lambda p: [p.kernel.named("p62"), p.kernel.named("p68")],
        lambda p: [0.0, _printed_exponential(p)["p62"]],
        section="kishan-exponential",
        location="Section 5",
        text=_with_key("p₆₂ = a/(a + β₂)", "a"),
        correction="p₆₈ = a/(a + β₂)",
        slip="in our copy the index is 62 for 68",
        note="No move leads from S6 to S2, and (40) has p₆₈.",
    ),
    _exponential(
        "phi1",
        "φ₁ = (θ + a)/(θ + a + β₁)",
        "θa",
        note=_INHERITED,
        **_undivided("θ + a", "φ₁ = 1/(θ + a + β₁)"),
    ),
    _exponential(
        "phi2",
        "φ₂ = φ₆ = a/(a + β₂)",
        "a",
        "phi6",
        note=_INHERITED,
        **_undivided("a", "φ₂ = φ₆ = 1/(a + β₂)"),
    ),
    _exponential("phi4", "φ₄ = a/(a + β₁)", "a", note=_INHERITED, **_undivided("a", "φ₄ = 1/(a + β₁)")),
]
