import codecs
import os

import pytest

from sevi_edu.course.exercises import select
from sevi_edu.course.exercises.marking import mark_file
from tests.course.exercises.answers import solution

NAME = "project_simplex"
(EXERCISE,) = select([NAME])
RIGHT = solution(NAME) + "# naïve\n"


def returning(expression):
    return f"import numpy as np\ndef project_simplex(v):\n    return {expression}\n"


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("None", "`return` missing"),
        ("v * np.nan", "NaN"),
        ("v / 0", "infinity"),
        ("v[:, None]", "shape (2, 1)"),
        ("0.5", "shape ()"),
        ("v + 0j", "real numbers"),
        ("['1', '0']", "real numbers"),
        ("[1, [0]]", "real numbers"),
        ("[None, None]", "real numbers"),
        ("[10**400, 0]", "real numbers"),
        ("(x for x in v)", "real numbers"),
        ("np.zeros(10**6)", "shape (1000000,)"),
    ],
)
def test_a_malformed_result_fails_with_its_call(expression, words, marked):
    mark = marked(NAME, returning(expression))
    assert (mark.status, mark.details["call"]) == ("failed", "project_simplex(v=[2, 1])")
    assert words in mark.message
    assert len(mark.details["returned"]) < 80


@pytest.mark.parametrize(
    ("source", "words", "line"),
    [
        ("\ndef project_simplex(v)\n", "SyntaxError", "2: def project_simplex(v)"),
        ("import nmupy", "No module named 'nmupy'", "1: import nmupy"),
        ("import sys\nsys.exit(0)", "exit()", "2: sys.exit(0)"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt", "1: raise KeyboardInterrupt"),
        (returning("v[5]"), "IndexError", "3: return v[5]"),
        (returning("np.linalg.inv(v)"), "LinAlgError", "3: return np.linalg.inv(v)"),
        (returning("project_simplex(v)"), "RecursionError", "3: return project_simplex(v)"),
        ("def project_simplex(): pass", "takes 0 positional arguments", None),
        ("def project(v): pass", "does not define project_simplex", None),
        ("project_simplex = 3", "must be a function", None),
        ("", "does not define project_simplex", None),
    ],
)
def test_an_error_is_shown_with_the_students_line(source, words, line, marked):
    mark = marked(NAME, source)
    assert (mark.status, mark.details.get("line")) == ("error", line)
    assert words in mark.message


def test_a_syntax_error_in_an_imported_file_names_that_file(marked, tmp_path):
    (tmp_path / "my_notes.py").write_text("\nx = (")
    assert marked(NAME, "import my_notes").details == {"file": "my_notes.py, line 2"}


def test_a_message_is_short_and_cannot_control_the_terminal(marked):
    mark = marked(NAME, r"raise ValueError('\x1b[2J\r\u202e\ud800\n' * 10**5)")
    assert mark.message.startswith(r"ValueError: \x1b[2J\r\u202e\ud800 ")
    assert mark.message.isprintable()
    assert len(mark.message) <= 500


@pytest.mark.parametrize(
    "saved",
    [
        RIGHT.encode("utf-8-sig"),
        RIGHT.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + RIGHT.encode("utf-16-be"),
        RIGHT.encode("utf-32"),
        RIGHT.replace("\n", "\r").encode(),
        f"# coding: cp1252\n{RIGHT}".encode("cp1252"),
        RIGHT.partition("\n")[2].encode(),
    ],
    ids=["bom", "utf16-crlf", "utf16be", "utf32", "cr", "declared", "no-marker"],
)
def test_a_file_passes_however_it_was_saved(saved, marked):
    assert marked(NAME, saved).status == "passed"


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        (RIGHT.encode("cp1252"), "Line 9 is not valid UTF-8"),
        (b"\n# na\xefve\n", "Line 2 is not valid UTF-8"),
        (solution(NAME).encode("utf-16-le"), "Save it as UTF-8"),
        (b"# coding: rot13\n", "Save it as UTF-8"),
        (b"#" * 2**21, "larger than 1 MiB"),
        (RIGHT.replace("version 1", "version 2"), "Upgrade sevi-edu"),
        (solution("braess"), "Rename it to ch11_braess.py"),
    ],
    ids=["undeclared", "early-byte", "no-bom", "no-text", "huge", "newer", "renamed"],
)
def test_a_file_that_cannot_be_marked_says_why(saved, words, marked):
    mark = marked(NAME, saved)
    assert mark.status == "error"
    assert words in mark.message


@pytest.mark.skipif(os.name != "posix", reason="needs links and named pipes")
def test_links_are_followed_and_pipes_are_not_opened(tmp_path, hand_in):
    for name, target in (("link", hand_in(NAME, RIGHT)), ("broken", "nowhere"), ("loop", "loop")):
        (tmp_path / name).symlink_to(target)
    os.mkfifo(tmp_path / "pipe")
    expected = {"link": "passed", "broken": "missing", "loop": "error", "pipe": "error"}
    assert {name: mark_file(EXERCISE, tmp_path / name).status for name in expected} == expected
