"""Claims on the kernel, the jump probabilities and the sojourn times."""

from typing import Any

from relcore.audit import Formula
from relcore.papers.bhardwaj import corrected, printed
from relcore.papers.bhardwaj.points import Point, formula
from relcore.papers.bhardwaj.worksheet import plain

_SECTION = "bhardwaj-kernel"


def _jumped(point: Point, name: str) -> float:
    # The paper's clock starts at 0, so a sojourn that ends at t has taken t + 1 steps.
    return float(point.chain.sojourn(int(name[1])).transient(point.values["t"] + 1)[int(name[2])])


def _kernel(number: int, name: str) -> Formula:
    text = printed.KERNEL[name]
    words: dict[str, Any] = {"also": "t", "section": _SECTION, "location": f"(1.{number})"}
    if name != "Q10":
        words["text"] = f"{name}(t) = {plain(text)}"
        return formula(f"eq1.{number}", lambda x: x.steady(text), lambda x: _jumped(x, name), **words)
    return formula(
        f"eq1.{number}",
        lambda x: [x.steady(text)] * 2,
        lambda x: [_jumped(x, "Q01"), _jumped(x, "Q10")],
        lambda x: [x.steady(printed.KERNEL["Q01"]), x.steady(text)],
        text=f"Q01(t) = {plain(text)}",
        correction=f"Q10(t) = {plain(text)}",
        slip="in our copy Q10 is labelled Q01",
        note="The entries compared are Q01 and Q10",
        **words,
    )


def _total(name: str, text: str, *groups: tuple[int, list[int]]) -> Formula:
    return formula(
        name,
        lambda x: [1] * len(groups),
        lambda x: [x.chain.jumps(state)[targets].sum() for state, targets in groups],
        section=_SECTION,
        location="Section 2.2",
        text=text,
    )


def _sojourn(state: int) -> Formula:
    text = printed.SOJOURNS[f"mu{state}"]
    return formula(
        f"eq1.{8 + state}",
        lambda x: x.steady(text),
        lambda x: x.chain.mean_sojourn(state),
        section=_SECTION,
        location=f"(1.{8 + state})",
        text=f"μ{state} = {plain(text)}",
    )


def _mean_sum(state: int, terms: str, right: str = "", **words: Any) -> Formula:
    text = printed.MEAN_SUMS[state]
    return formula(
        f"m{state}",
        lambda x: x.steady(text),
        lambda x: x.chain.mean_sojourn(state) - 1,
        (lambda x: x.steady(right)) if right else None,
        section=_SECTION,
        location="Section 2.3",
        text=f"{terms} = {plain(text)}",
        **words,
    )


def _stay(state: int, **words: Any) -> Formula:
    text = printed.STAYS[f"Z{state}"]
    return formula(
        f"z{state}",
        lambda x: x.steady(text),
        lambda x: x.chain.sojourn(state).transient(x.values["t"])[4],
        also="t",
        section=_SECTION,
        location="Section 4",
        text=f"Z{state}(t) = {plain(text)}",
        **words,
    )


def _jump(name: str, text: str) -> Formula:
    return formula(
        name.lower(),
        lambda x: x.steady(text),
        lambda x: x.chain.jumps(int(name[1]))[int(name[2])],
        section=_SECTION,
        location="Section 7",
        text=f"{name} = {plain(text)}",
    )


CLAIMS = [
    *(_kernel(number, name) for number, name in enumerate(printed.KERNEL, 1)),
    _total("total0", "P01 + P03 = 1", (0, [1, 3])),
    _total("total1", "P10 + P11 + P12 = 1", (1, [0, 1, 2])),
    _total("total23", "P21 = P31 = 1", (2, [1]), (3, [1])),
    *map(_sojourn, range(4)),
    _mean_sum(
        0,
        "m01 + m02",
        corrected.MEAN_SUM_0,
        correction=f"m01 + m03 = {plain(corrected.MEAN_SUM_0)}",
        note="There is no jump from S0 to S2. Read with m03, as here, the formula still lacks the factor q",
    ),
    _mean_sum(1, "m10 + m11 + m12"),
    _mean_sum(2, "m21", note="We read S2 as s2"),
    _mean_sum(3, "m31", note="We read S1 as s1"),
    _stay(0),
    _stay(1, note="In our copy the s has no subscript; we read s2"),
    *(_jump(name, text) for name, text in (printed.JUMPS | {"P21": "1", "P31": "1"}).items()),
]
