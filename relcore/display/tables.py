"""HTML tables of data and of claims. All text is escaped here."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from relcore.audit.escape import html_text
from relcore.audit.formats import computed_text
from relcore.audit.verdict import Result, Verdict
from relcore.display.style import VERDICT_MARKS, subscripts

Link = Callable[[Result], str]


def frame_html(frame: pd.DataFrame, caption: str, digits: int = 6) -> str:
    """Return a frame as a table, with floats to ``digits`` significant digits."""

    def text(value: Any) -> str:
        if pd.isna(value):
            return ""
        # The nudge settles ties such as 0.125, which rounding noise would decide differently per machine.
        return f"{value * (1 + 1e-12):.{digits}g}" if isinstance(value, float) else str(value)

    def is_numeric(column: pd.Series) -> bool:
        return bool(pd.to_numeric(column.map(text).replace("", "0"), errors="coerce").notna().all())

    kinds = ["number" if is_numeric(column) else "text" for _, column in frame.items()]
    rows = [
        "".join(_cell(_shown(text(value)), kind) for value, kind in zip(row, kinds, strict=True))
        for row in frame.itertuples(index=False)
    ]
    body = "<tbody>\n" + "\n".join(f"<tr>{row}</tr>" for row in rows) + "\n</tbody>"
    return _table(list(zip(map(str, frame.columns), kinds, strict=True)), body, caption)


def claims_html(results: Sequence[Result], link: Link | None = None) -> str:
    """Return a table of the numbers and one of the other claims. ``link`` gives each claim's address."""
    numbers = [result for result in results if result.kind == "number"]
    others = [result for result in results if result.kind != "number"]
    html = ""
    if numbers:
        header = [("Where", "text"), ("Quantity", "text"), ("Printed", "number"), ("Recomputed", "number")]
        rows = "\n".join(_number_rows(result, link) for result in numbers)
        html += _table([*header, ("Verdict", "text")], rows, style="claims numbers")
    if others:
        rows = "\n".join(_worded_row(result, link) for result in others)
        header = [("Where", "text"), ("Claim", "text"), ("Verdict", "text")]
        html += _table(header, rows, style="claims worded")
    return html or "<p>None.</p>"


def filter_html(names: dict[str, str]) -> str:
    """Return the menus with which the book's script filters the claims that follow."""

    def menu(field: str, options: dict[str, str]) -> str:
        items = "".join(f'<option value="{html_text(k)}">{html_text(v)}</option>' for k, v in options.items())
        select = f'<select name="{field}"><option value="">all</option>{items}</select>'
        return f"<label>{field.title()} {select}</label>"

    menus = [
        menu("paper", names),
        menu("verdict", {verdict: verdict for verdict in Verdict}),
        menu("kind", {kind: kind for kind in ("number", "formula", "statement")}),
    ]
    return f'<form class="relcore-filter" hidden>{"".join(menus)}<output></output></form>'


def _number_rows(result: Result, link: Link | None) -> str:
    cells = [
        _where(result, link),
        _cell(_shown(result.quantity), "text"),
        _cell(_shown(result.printed), "number"),
        _cell(_shown(computed_text(result)), "number"),
        _verdict(result),
    ]
    note = f'<tr><td colspan="5" class="note">{_shown(result.note)}</td></tr>' if result.note else ""
    return _claim(result, f"<tr>{''.join(cells)}</tr>{note}")


def _worded_row(result: Result, link: Link | None) -> str:
    parts = [f"<div>{_shown(result.printed)}</div>"]
    if result.computed and (result.kind == "statement" or result.is_finding):
        label = "Right" if result.kind == "formula" else "Found"
        parts.append(f"<div><b>{label}:</b> {_shown(computed_text(result))}</div>")
    if result.note:
        parts.append(f'<div class="note">{_shown(result.note)}</div>')
    return _claim(result, f"<tr>{_where(result, link)}{_cell(''.join(parts), 'text')}{_verdict(result)}</tr>")


def _claim(result: Result, rows: str) -> str:
    fields = {"claim": result.id, "paper": result.paper, "verdict": result.verdict, "kind": result.kind}
    attributes = " ".join(f'data-{name}="{html_text(value)}"' for name, value in fields.items())
    return f"<tbody {attributes}>{rows}</tbody>"


def _where(result: Result, link: Link | None) -> str:
    where = html_text(result.location)
    if link:
        where = f'<a href="{html_text(link(result))}" title="{html_text(result.id)}">{where}</a>'
    return _cell(where, "text where")


def _verdict(result: Result) -> str:
    symbol = VERDICT_MARKS[result.verdict].symbol
    return _cell(f'<span class="verdict {result.verdict}">{symbol}&nbsp;{result.verdict}</span>', "text")


def _shown(text: str) -> str:
    return html_text(subscripts(text))


def _cell(html: str, kind: str) -> str:
    return f'<td class="{kind}">{html}</td>'


def _table(header: Sequence[tuple[str, str]], body: str, caption: str = "", style: str = "data") -> str:
    head = "".join(f'<th scope="col" class="{kind}">{_shown(name)}</th>' for name, kind in header)
    title = f"<caption>{_shown(caption)}</caption>" if caption else ""
    table = f"<table>{title}<thead><tr>{head}</tr></thead>\n{body}\n</table>"
    return f'<div class="relcore-table {style} mathjax_ignore">{table}</div>\n'
