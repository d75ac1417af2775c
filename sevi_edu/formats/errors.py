"""The one exception that the readers raise about a file."""

_EXCERPT = 32


class FormatError(ValueError):
    """A file is unreadable, broken or ambiguous.

    Attributes:
        path: The file, as it was given.
        line: The line, counted from 1, or None if the fault is the whole file's.
    """

    def __init__(self, path: str, line: int | None, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path, self.line, self._cause = path, line, cause

    def __str__(self) -> str:
        name = self.path if self.path.isprintable() and self.path else repr(self.path)
        place = name if self.line is None else f"{name}, line {self.line}"
        return f"{place}: {self._cause}"


def excerpt(text: str) -> str:
    """The user's text in quotes: short, on one line and safe to print."""
    return repr(text if len(text) <= _EXCERPT else text[: _EXCERPT - 1] + "…")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
