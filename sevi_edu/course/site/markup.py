"""Markdown that both the site and a notebook can show. Plain text enters through `escape` alone."""

import re
from collections.abc import Iterable, Sequence


class Markdown(str):
    """Text that is markup already, and goes into a page as it is."""


def escape(text: object) -> str:
    """Text on one line, with nothing that HTML, Markdown or MathJax would act on."""
    if isinstance(text, Markdown):
        return text
    line = " ".join(str(text).split())
    return re.sub(r"""[&<>"'\\`*_{}\[\]|$#~]""", lambda found: f"&#{ord(found[0])};", line)


def paragraphs(*parts: str) -> Markdown:
    return Markdown("\n\n".join(filter(None, parts)))


def box(classes: str, *parts: str, anchor: str = "") -> Markdown:
    named = f' id="{escape(anchor)}"' if anchor else ""
    return paragraphs(f'<div class="{classes}"{named} markdown>', *parts, "</div>")


def folded(classes: str, title: str, *parts: str) -> Markdown:
    opening = f'<details class="{classes}" markdown><summary>{escape(title)}</summary>'
    return paragraphs(opening, *parts, "</details>")


def bullets(items: Iterable[str]) -> Markdown:
    return Markdown("\n".join(f"- {item}" for item in items))


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Markdown:
    lines = [headings, ["---"] * len(headings), *rows]
    return Markdown("\n".join(f"| {' | '.join(cells)} |" for cells in lines))


def sentence(words: object) -> str:
    text = str(words).rstrip(".")
    return escape(f"{text[0].upper() if text[0].isascii() else text[0]}{text[1:]}.")
