import re
from xml.etree import ElementTree

import numpy as np
import pytest

from sevi_edu.course.figures import BLUE, INK, axes, describe, runs, show, slider


def svg_of(picture):
    return ElementTree.fromstring(re.search("<svg.*</svg>", picture.html)[0])


def line(slope=1, color=BLUE):
    ax = axes(("time", "height"))
    ax.plot([0, 1], [0, slope], color=color, label="a line")
    return ax


def test_a_figure_takes_its_ink_from_the_page_and_escapes_its_alt_text():
    picture = show(line(color=INK), 'x < 1 & "y" <script>')
    assert svg_of(picture).get("aria-label") == 'x < 1 & "y" <script>'
    assert "stroke: currentColor" in picture.html
    assert not re.search("#000000|<style|<script", picture.html)


def test_figures_on_one_page_share_no_ids_and_keep_their_references():
    first, second = (show(line(slope), "A line.").html for slope in (1, 2))
    ids = [set(re.findall(r' id="(.*?)"', page)) for page in (first, second)]
    assert not ids[0] & ids[1]
    assert set(re.findall(r'(?:href="|url\()#([^")]*)', first)) == ids[0]


def test_a_figure_needs_alt_text_and_labels():
    with pytest.raises(ValueError, match="alt text"):
        show(line(), " ")
    with pytest.raises(ValueError, match="label on each axis"):
        show(axes(("time", "")), "Nothing.")


def test_a_slider_shows_its_first_frame_and_what_all_frames_share():
    ax = line()

    def draw(slope):
        ax.plot([0, 1], [0, slope], label="moving")
        return f"slope < {slope + 1}"

    picture = slider(ax, draw, [-1, 0, 2], start=0, label="<slope>", alt="A line turns.")
    frames = [part for part in svg_of(picture).iter() if part.get("data-frame")]
    assert [(part.get("data-frame"), part.get("style")) for part in frames] == [
        ("0", "display:none"),
        ("1", None),
        ("2", "display:none"),
    ]
    assert '<span data-frame="1">slope &lt; 1</span>' in picture.html
    assert "<label>&lt;slope&gt; <input" in picture.html
    assert [text.get_text() for text in ax.figure.legends[0].texts] == ["a line", "moving"]


def test_a_slider_must_draw_something():
    with pytest.raises(ValueError, match="draws nothing for r = 1"):
        slider(line(), lambda value: "words", [1, 2], label="r", alt="A line.")


def test_runs_plots_the_mean_of_the_columns():
    ax = axes(("k", "error"))
    runs(ax, [1, 2], [[0, 0, 9], [1, 2, 3]], "three runs")
    assert np.allclose(ax.lines[0].get_ydata(), [3, 2])
    assert describe(ax.figure) == "A plot of error against k, for three runs."
