"""A page's source, split into prose and fenced blocks."""

import re
import textwrap
from dataclasses import dataclass

# Anything else is refused, so that a slip such as "pyhton" cannot switch a block off.
NOT_RUN = ("sh", "text", "json", "csv", "toml", "yaml")
MODES = ("", "fold", "hide")
OPENING = re.compile(r"(?P<indent> *)(?P<fence>`{3,}|~{3,}) *(?P<info>[^`]*)")
QUOTED = re.compile(r" *>[> ]*(```|~~~)")


class PageError(Exception):
    """A page cannot be built. The message names the page and the line."""

    def __init__(self, page: str, line: int, problem: str) -> None:
        super().__init__(f"{page}, line {line}: {problem}")


@dataclass(frozen=True)
class Prose:
    text: str
    line: int


@dataclass(frozen=True)
class Block:
    """A fenced block. Its `mode` folds or hides the code, and never stops it from running."""

    code: str
    line: int
    language: str
    mode: str
    indent: str


def split(source: str, page: str) -> list[Prose | Block]:
    parts: list[Prose | Block] = []
    lines = source.splitlines()
    start = at = 0
    while at < len(lines):
        opening = OPENING.fullmatch(lines[at])
        if QUOTED.match(lines[at]):
            raise PageError(page, at + 1, "a block inside a quotation would not run")
        if opening is None:
            at += 1
            continue
        language, _, mode = opening["info"].strip().partition(" ")
        if not (mode in MODES if language == "python" else language in NOT_RUN and not mode):
            allowed = ", ".join([*(f"python {mode}".strip() for mode in MODES), *NOT_RUN])
            problem = f"a block marked {opening['info']!r} would not run; mark it one of: {allowed}"
            raise PageError(page, at + 1, problem)
        closings = (i for i in range(at + 1, len(lines)) if lines[i].strip() == opening["fence"])
        end = next(closings, None)
        if end is None:
            raise PageError(page, at + 1, "this block is never closed")
        body = lines[at + 1 : end]
        if any(line.lstrip().startswith(opening["fence"]) for line in body):
            raise PageError(page, at + 1, "another block opens before this one is closed")
        code = "\n".join(body)
        code = textwrap.dedent(code) if opening["indent"] else code
        parts.append(Prose("\n".join(lines[start:at]), start + 1))
        parts.append(Block(code, at + 2, language, mode, opening["indent"]))
        start = at = end + 1
    return [*parts, Prose("\n".join(lines[start:]), start + 1)]
