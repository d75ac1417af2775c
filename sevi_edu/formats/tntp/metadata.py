"""The <TAG> lines that open a TNTP file, and the numbers of its body."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from sevi_edu._arrays import Array
from sevi_edu.formats import limits, numerals
from sevi_edu.formats.errors import FormatError, excerpt
from sevi_edu.formats.source import Source

_TAG = re.compile(r"^[ \t]*+<([^<>\n]{1,80})>(.*+)", re.MULTILINE)
_DATA = re.compile(r"^[ \t]*+(?:[0-9]++[ \t]++[0-9]|origin[ \t]*+[0-9])", re.MULTILINE | re.I)
_COMMENT = re.compile(r"[~#].*+")
# A comma that cannot be grouping thousands.
_DECIMAL_COMMA = re.compile(r",(?<=[0-9],)(?:[0-9]{1,2}|[0-9]{4,}+)(?![0-9,])")
_MOST_TAGS = 1000


class Metadata:
    """A file's tags. `body` is its text with tags and comments blanked, and every line in place."""

    def __init__(self, source: Source) -> None:
        self.source = source
        data = _DATA.search(source.text)
        self.header = source.text[: data.start() if data else len(source.text)]
        self._tags: dict[str, list[re.Match[str]]] = {}
        end = 0
        for i, tag in enumerate(_TAG.finditer(self.header)):
            if i == _MOST_TAGS:
                raise source.error(None, f"the file is over the limit of {_MOST_TAGS:,} tags")
            self._tags.setdefault(" ".join(tag[1].upper().split()), []).append(tag)
            end = tag.end()
        self.body = "\n" * self.header.count("\n", 0, end) + _COMMENT.sub("", source.text[end:])
        commas = "." not in self.body and _DECIMAL_COMMA.search(self.body)
        self.decimal = "," if commas else None

    def line(self, tag: str) -> int:
        return self.source.line_at(self._tags[tag][-1].start())

    def text(self, tag: str) -> str | None:
        texts = {_COMMENT.sub("", match[2]).strip(" \t;,:=") for match in self._tags.get(tag, [])}
        if len(texts) > 1:
            raise self.error(tag, "is given twice, with different values")
        return texts.pop() if texts else None

    def amount(self, tag: str) -> float | None:
        value = self._number(tag)
        if value is not None and value < 0:
            raise self.error(tag, "must not be negative")
        return value

    def count(self, tag: str, limit: int) -> int | None:
        value = self._number(tag)
        # Some programs write -1 for a count that they do not know.
        if value is None or value == -1:
            return None
        if value > limit:
            raise self.error(tag, f"declares {value:,.15g}, over the limit of {limit:,}")
        if value < 0 or value % 1:
            raise self.error(tag, f"must be a whole number, not {value:g}")
        return int(value)

    def error(self, tag: str, fault: str) -> FormatError:
        return self.source.error(self.line(tag), f"<{tag}> {fault}")

    def amounts(self, name: str, texts: Sequence[str], line_of: Callable[[int], int]) -> Array:
        """Numbers of the body that must not be negative."""
        try:
            values = numerals.values(texts, self.decimal)
        except numerals.NumeralError as error:
            raise self.source.error(line_of(error.index), f"the {name} {error}") from None
        if (values < 0).any():
            i = int(np.argmax(values < 0))
            raise self.source.error(line_of(i), f"the {name} {excerpt(texts[i])} is negative")
        return values

    def nodes(self, name: str, texts: Sequence[str], line_of: Callable[[int], int]) -> Array:
        values = self.amounts(name, texts, line_of)
        if (wrong := (values % 1 != 0) | (values > limits.NODE_NUMBER)).any():
            i = int(wrong.argmax())
            raise self.source.error(
                line_of(i),
                f"the {name} {excerpt(texts[i])} is not a node number: a whole number up to"
                f" {limits.NODE_NUMBER:.0e}",
            )
        return values

    def _number(self, tag: str) -> float | None:
        if (text := self.text(tag)) is None:
            return None
        comma = self.decimal or _DECIMAL_COMMA.search(text)
        try:
            return numerals.value(text, "," if comma else ".")
        except numerals.NumeralError as error:
            raise self.error(tag, f"needs a number: {error}") from None
