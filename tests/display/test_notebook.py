from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import pytest

from relcore.audit import Axes, Figure
from relcore.display import check_chapter, show_figure
from relcore.display.slider import slider_spec
from relcore.display.tables import frame_html
from relcore.papers import audit

AXES = Axes(x="x", y="y", xlabel="x", ylabel="y", by="power")
FRAME = pd.DataFrame(
    {"scale": scale, "power": power, "x": x, "y": scale * x**power}
    for scale in (1.0, 2.0, 3.0)
    for power in (1, 2)
    for x in (1.0, 2.0)
)


def test_each_slider_step_holds_its_own_curves():
    figure = go.Figure(slider_spec(FRAME, AXES, "scale", "Scale"))
    steps = figure.layout.sliders[0].steps
    assert [step.label for step in steps] == ["1", "2", "3"]
    assert steps[2].args[0]["y"] == [[3, 6], [3, 12]]
    assert [(trace.name, trace.y) for trace in figure.data] == [("power = 1", (2, 4)), ("power = 2", (2, 8))]


def test_a_slider_has_no_panels():
    with pytest.raises(ValueError, match="one panel"):
        slider_spec(FRAME, replace(AXES, panel="scale"), "scale", "Scale")


def test_a_figure_that_differs_from_the_report_is_refused():
    figure = Figure(name="f", location="", caption="", section="", build=lambda: FRAME, axes=AXES)
    with pytest.raises(AssertionError, match="are different"):
        show_figure(figure, FRAME.assign(y=FRAME.y * 1.0001))


def test_a_tie_is_shown_the_same_on_either_side_of_rounding_noise():
    below, above = (frame_html(pd.DataFrame({"p": [0.125 + noise]}), "", 2) for noise in (-1e-16, 1e-16))
    assert below == above


def test_the_chapter_check_names_what_is_wrong_or_missing():
    results = [result for result in audit("simon") if result.verdict != "uncheckable"]
    values = {r.id: r.computed for r in results if r.kind == "number"}
    holds = {r.id: r.verdict == "reproduced" for r in results if r.kind == "formula"}
    check_chapter("simon", values, holds)
    number, formula = min(values), min(holds)
    with pytest.raises(AssertionError, match=number):
        check_chapter("simon", {**values, number: values[number] * (1 + 1e-7)}, holds)
    with pytest.raises(AssertionError, match=formula):
        check_chapter("simon", values, {**holds, formula: not holds[formula]})
    del holds[formula]
    with pytest.raises(AssertionError, match=f"{formula}: the chapter has no result"):
        check_chapter("simon", values, holds)
