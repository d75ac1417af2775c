"""Reading a student's file, however an editor saved it, and the version marker in it."""

import codecs
import io
import re
import stat
import tokenize
from pathlib import Path

from sevi_edu.course.exercises.catalogue import EXERCISES, Exercise
from sevi_edu.course.exercises.feedback import Shortfall, Status

# Students keep their files. A task that changes takes a new version, and the old one stays marked.
VERSION = 1
MARKER = re.compile(r"^\s*#\s*sevi-edu exercise:\s*(\w+),\s*version\s*([0-9]{1,9})", re.MULTILINE)
LARGEST_FILE = 2**20
WIDE_ENCODINGS = (  # UTF-32 comes first, because one of its marks begins with one of UTF-16's
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_source(exercise: Exercise, path: Path) -> str:
    source = _decode(_read(path)).replace("\r\n", "\n").replace("\r", "\n")
    if found := MARKER.search(source):
        name, version = found[1], int(found[2])
        if name != exercise.name:
            others = (other.file for other in EXERCISES if other.name == name)
            advice = f"Rename it to {file}." if (file := next(others, None)) else ""
            raise Shortfall(f"The file is marked as {name}. {advice}".strip(), Status.ERROR)
        if version > VERSION:
            raise Shortfall(
                f"The file is version {version} of this exercise, and this release marks up to"
                f" version {VERSION}. Upgrade sevi-edu.",
                Status.ERROR,
            )
    return source


def quote(source: str, line: int) -> dict[str, str]:
    """A line of the source, as details for a mark."""
    lines = source.split("\n")
    return {"line": f"{line}: {lines[line - 1].strip()}"} if 1 <= line <= len(lines) else {}


def _read(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # opening a pipe would wait for ever
            raise Shortfall("It is not an ordinary file.", Status.ERROR)
        if status.st_size > LARGEST_FILE:
            raise Shortfall(f"The file is larger than {LARGEST_FILE >> 20} MiB.", Status.ERROR)
        return path.read_bytes()
    except FileNotFoundError:
        message = "It is a link that leads nowhere." if path.is_symlink() else "No such file."
        raise Shortfall(message, Status.MISSING) from None
    except OSError as error:
        raise Shortfall(f"The file cannot be read: {error.strerror}.", Status.ERROR) from None


def _decode(data: bytes) -> str:
    encoding = next((name for marks, name in WIDE_ENCODINGS if data.startswith(marks)), None)
    try:
        source = data.decode(encoding or _declared_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"Line {line} is not valid {error.encoding.upper()}"
    except (SyntaxError, LookupError):
        cause = "The encoding of the file is not recognised"
    else:
        if "\0" not in source:
            return source
        cause = "The file holds null bytes"
    raise Shortfall(f"{cause}. Save it as UTF-8.", Status.ERROR)


def _declared_encoding(data: bytes) -> str:
    """Python's own rule: a coding line, or else UTF-8. A bad byte is left for decoding to place."""
    cleaned = data.decode("utf-8", errors="replace").encode()
    return tokenize.detect_encoding(io.BytesIO(cleaned).readline)[0]
