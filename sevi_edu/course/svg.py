"""A matplotlib figure as SVG that can sit inside a page, and takes its ink from the page."""

import hashlib
import io
import re

import matplotlib
from matplotlib.figure import Figure

FRAME = "frame-"


def inline_svg(figure: Figure) -> str:
    """Black becomes the page's text colour, and white its background.

    An artist whose gid is `FRAME` and a number gets that number as `data-frame`.
    """
    written = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": "sevi", "svg.fonttype": "path"}):
        figure.savefig(written, format="svg", transparent=True, metadata={"Date": None})
    svg = written.getvalue()
    svg = svg[svg.index("<svg") :]
    # Its style sheet would apply to the whole page.
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>|<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = re.sub(r' width="[\d.]+pt" height="[\d.]+pt"', "", svg, count=1)
    svg = svg.replace("<svg", '<svg fill="currentColor" stroke-linejoin="round"', 1)
    svg = svg.replace("#000000", "currentColor")
    svg = svg.replace("#ffffff", "var(--md-default-bg-color, var(--jp-layout-color0, #fff))")
    svg = re.sub(rf'id="{FRAME}(\d+)"', r'data-frame="\1"', svg)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r"(\.\d\d)\d+(?=[ \n])(?![^<]*\))", r"\1", svg)  # path data, but no transform
    # Several figures share a page, so each needs ids of its own.
    own = hashlib.sha256(svg.encode()).hexdigest()[:6]
    return " ".join(re.sub(r'( id="|href="#|url\(#)', rf"\1f{own}-", svg).split())
