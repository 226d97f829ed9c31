"""The audit's results as JSON, CSV, Markdown or a table for the terminal."""

import json
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from relcore.audit.escape import csv_text, markdown_text, printable
from relcore.audit.verdict import Result, Verdict, by_paper, count_verdicts

_CSV_COLUMNS = ("id", "paper", "location", "kind", "quantity", "printed", "computed", "verdict", "note")
_ANSI = {Verdict.CONTRADICTED: "1;31", Verdict.MISPRINT: "1;33"}


def computed_text(result: Result) -> str:
    """Return a number to two more decimals than were printed, and any other result as it is."""
    if not isinstance(result.computed, float):
        return result.computed or ""
    decimals = len(result.printed.partition(".")[2]) + 2
    if 0 < abs(result.computed) < 10.0 ** (2 - decimals) / 2:
        return f"{result.computed:.3g}"
    return f"{result.computed:.{max(decimals, 3)}f}"


def score_text(results: Sequence[Result], noun: str = "claims") -> str:
    """Return a phrase such as ``12 claims: 10 reproduced, 2 contradicted``."""
    counts = ", ".join(
        f"{count} {verdict}{'s' if verdict == Verdict.MISPRINT and count > 1 else ''}"
        for verdict, count in count_verdicts(results).items()
        if count
    )
    return f"{len(results)} {noun}: {counts}" if results else f"no {noun}"


def score_rows(results: Sequence[Result]) -> list[list[str]]:
    """Return the verdict counts per paper, with a header and a total."""
    groups = {**by_paper(results), "all": list(results)}
    rows = [[key, len(group), *count_verdicts(group).values()] for key, group in groups.items()]
    return [["paper", "claims", *Verdict], *[[str(cell) for cell in row] for row in rows]]


def drift_lines(results: Sequence[Result]) -> list[str]:
    """Return one line for each departure from the reference, naming its claim."""
    return [printable(f"{result.id}: {cause}") for result in results for cause in result.drift]


def as_json(results: Sequence[Result]) -> str:
    def tally(group: Sequence[Result]) -> dict[str, Any]:
        return {"claims": len(group), **count_verdicts(group)}

    summary = {
        **tally(results),
        "papers": {key: tally(group) for key, group in by_paper(results).items()},
        "drifted": [result.id for result in results if result.drift],
    }
    claims = [asdict(result) for result in results]
    return json.dumps({"claims": claims, "summary": summary}, indent=2, allow_nan=False) + "\n"


def as_csv(results: Sequence[Result]) -> str:
    rows = [
        [
            *(getattr(result, column) for column in _CSV_COLUMNS),
            result.simulation and result.simulation.low,
            result.simulation and result.simulation.high,
            "; ".join(result.drift),
        ]
        for result in results
    ]
    return csv_text([*_CSV_COLUMNS, "simulated_low", "simulated_high", "drift"], rows)


def as_markdown(results: Sequence[Result]) -> str:
    def table(rows: list[list[str]]) -> str:
        cells = [[markdown_text(cell) for cell in row] for row in rows]
        cells.insert(1, ["---"] * len(rows[0]))
        return "\n".join(f"| {' | '.join(row)} |" for row in cells)

    def claims(group: list[Result]) -> str:
        header = ["claim", "location", "printed", "computed", "verdict", "note"]
        rows = [[r.id, r.location, r.printed, computed_text(r), r.verdict, r.note] for r in group]
        return table([header, *rows])

    drift = "\n".join(f"- {markdown_text(line)}" for line in drift_lines(results))
    parts = [
        *(["## Drift from the reference", drift] if drift else []),
        "## Findings",
        claims([result for result in results if result.is_finding]),
        "## Score",
        table(score_rows(results)),
        "## Other claims",
        claims([result for result in results if not result.is_finding]),
    ]
    return "\n\n".join(parts) + "\n"


def as_table(results: Sequence[Result], *, width: int = 100, colour: bool = False) -> str:
    """Return the findings, then the score, for a terminal ``width`` columns wide."""

    def paint(text: str, code: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if colour else text

    def detail(label: str, text: str) -> list[str]:
        indent = f"    {label:<9}"
        return textwrap.wrap(printable(text), width, initial_indent=indent, subsequent_indent=" " * 13)

    findings = [result for result in results if result.is_finding]
    lines = [paint(f"Findings: {len(findings)} of {len(results)} claims are wrong as printed", "1")]
    if numbers := [result for result in findings if result.kind == "number"]:
        rows = [[r.id, r.verdict, r.printed, computed_text(r), printable(r.location)] for r in numbers]
        header, *body = _align([["number", "verdict", "printed", "right", "where"], *rows], right={2, 3})
        lines += ["", header]
        for line, r in zip(body, numbers, strict=True):
            lines.append(line.replace(f" {r.verdict}", f" {paint(r.verdict, _ANSI[r.verdict])}", 1))
    if simulated := [(r, r.simulation) for r in results if r.simulation]:
        rows = [
            [r.id, r.printed, computed_text(r), f"{s.low:.6g} to {s.high:.6g}", _shows(r)]
            for r, s in simulated
        ]
        lines += ["", *_align([["simulated", "printed", "right", "99 % interval", ""], *rows], right={1, 2})]
    for r in findings:
        if r.kind != "number":
            lines += ["", f"{r.id}  {paint(r.verdict, _ANSI[r.verdict])}  {printable(r.location)}"]
            lines += detail("printed", r.printed)
            lines += detail("right" if r.kind == "formula" else "found", computed_text(r))
    lines += ["", paint("Score", "1"), "", *_align(score_rows(results), right=set(range(1, 7))), ""]
    if drifted := sum(bool(result.drift) for result in results):
        lines += [paint(f"DRIFT: {drifted} claim(s) do not match reference.csv", "1;31")]
        lines += [f"  {line}" for line in drift_lines(results)]
    else:
        lines += ["Every value and verdict matches reference.csv. For all claims, add --format csv."]
    return "\n".join(lines) + "\n"


def _shows(result: Result) -> str:
    assert result.simulation is not None
    if not result.simulation.holds_computed:
        return "narrowly misses ours"
    return "excludes printed" if result.simulation.excludes_printed else "cannot separate"


def _align(rows: list[list[str]], right: set[int]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if index in right else str.ljust for index in range(len(widths))]
    return [
        "  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)).rstrip()
        for row in rows
    ]


FORMATS: dict[str, Callable[[Sequence[Result]], str]] = {
    "json": as_json,
    "csv": as_csv,
    "markdown": as_markdown,
}
