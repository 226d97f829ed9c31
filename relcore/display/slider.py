"""A figure with a slider, precomputed so that it needs no kernel."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relcore.audit import Axes
from relcore.display import style
from relcore.display.plots import curves_png, split


def slider_spec(frame: pd.DataFrame, axes: Axes, slider: str, label: str) -> dict[str, Any]:
    """Return a Plotly figure with one slider step for each value of the column ``slider``."""
    if axes.panel:
        raise ValueError("a slider figure has one panel, so axes.panel must be None")
    looks = dict(zip(split(frame, axes.by), style.lines(), strict=False))
    steps: list[dict[str, Any]] = []
    for value, part in frame.groupby(slider, sort=False):
        curves = split(part, axes.by)
        points = {
            axis: [_rounded(curves.get(name, part[:0])[column]) for name in looks]
            for axis, column in (("x", axes.x), ("y", axes.y))
        }
        steps.append({"label": _step_label(value), "method": "restyle", "args": [points]})
    active = len(steps) // 2
    first = steps[active]["args"][0]
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": _line(look)}
        for (name, look), x, y in zip(looks.items(), first["x"], first["y"], strict=True)
    ]
    layout = {
        "xaxis": _axis(frame[axes.x], axes.xlabel, axes.logx, padding=0),
        "yaxis": _axis(frame[axes.y], axes.ylabel, axes.logy, padding=0.04),
        "showlegend": axes.by is not None,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "margin": {"l": 50, "r": 15, "t": 30, "b": 45},
        "font": {"size": 13, "color": style.INK},
        "sliders": [
            {"active": active, "steps": steps, "currentvalue": {"prefix": f"{label}: "}, "pad": {"t": 50}}
        ],
    }
    return {"data": traces, "layout": layout}


def slider_png(frame: pd.DataFrame, axes: Axes, slider: str, label: str) -> bytes:
    """Draw the slider's first, middle and last positions side by side, for print."""
    values = frame[slider].unique()
    shown = frame[frame[slider].isin(values[[0, len(values) // 2, -1]])]
    titled = shown.assign(_title=[f"{label}: {_step_label(value)}" for value in shown[slider]])
    return curves_png(titled, replace(axes, panel="_title"), shared_y=True)


def _step_label(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"


def _rounded(values: Any) -> list[float]:
    # Six digits are more than a screen shows, and are the same on every machine. The nudge settles ties.
    return [float(f"{value * (1 + 1e-10):.6g}") for value in values]


def _line(look: style.Line) -> dict[str, Any]:
    dash = ",".join(f"{2.5 * length:g}px" for length in look.dashes) or "solid"
    return {"color": look.colour, "dash": dash, "width": 2.5}


def _axis(values: pd.Series, title: str, log: bool, padding: float) -> dict[str, Any]:
    # One range for all steps, so that the curves move and the axes do not.
    scaled = np.log10(values[values > 0]) if log else values
    margin = padding * (scaled.max() - scaled.min())
    return {
        "title": {"text": title},
        "type": "log" if log else "linear",
        "range": _rounded([scaled.min() - margin, scaled.max() + margin]),
        "exponentformat": "power",
        "automargin": True,
        "fixedrange": True,
        "zeroline": bool(values.min() < 0 < values.max()),
        "showline": True,
    }
