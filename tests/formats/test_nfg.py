import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from sevi_edu.formats import FormatError, Game, read_game

HEAD = 'NFG 1 R "t" { "a" "b" }\n'
OUTCOMES = (
    HEAD + '{ { "U" "D" } { "L" "M" "R" } }\n"note"\n{\n{ "x" 1, -1 }\n{ "" -1/2 0.5 }\n'
    '{ "unused" 7, 7 }\n}\n1 2 0\n0 2 1\n'
)
PAYOFFS = HEAD + "{ 2 3 }\n1 -1 -0.5 1/2\n0 0 0 0\n-5e-1 .5 1 -1\n"
MATRIX = [[1, 0, -0.5], [-0.5, 0, 1]]


def value(payoff):
    m, n = payoff.shape
    return -linprog(
        [0] * m + [-1],
        np.c_[-payoff.T, np.ones(n)],
        np.zeros(n),
        [[1] * m + [0]],
        [1],
        [(0, None)] * m + [(None, None)],
    ).fun


@pytest.mark.parametrize(
    ("name", "expected", "constant"), [("oneill", -0.2, 0), ("e07", 8.8, 0), ("2x2const", 2 / 3, 2)]
)
def test_published_values(data, name, expected, constant):
    result = read_game(data / "nfg" / f"{name}.nfg")
    assert value(result.payoff) == pytest.approx(expected)
    assert result.constant == constant


def test_the_prisoners_dilemma_is_refused(data, refusal):
    assert "not constant-sum" in str(refusal(read_game, data / "nfg" / "pd.nfg"))


def test_both_forms(game):
    assert game(PAYOFFS) == Game(MATRIX, title="t")
    assert game(OUTCOMES) == Game(MATRIX, ("U", "D"), ("L", "M", "R"), "t")


@pytest.mark.parametrize(
    "text",
    [
        OUTCOMES.replace("\n", " "),
        OUTCOMES.replace("{ ", "{").replace(" }", "}").replace('" "', '""'),
        OUTCOMES.replace('"note"', ""),
        OUTCOMES.replace('"x"', r'"} \"{ 3, \\"'),
        OUTCOMES.replace('{ "U" "D" } { "L" "M" "R" }', "2 3"),
        OUTCOMES.replace('"', "”"),
        OUTCOMES.replace(" ", "\u00a0").replace("-", "−"),
        PAYOFFS.replace("2 3", '{ "" "" } { "" "" "" }'),
        PAYOFFS.replace("3 }", '3 } "two\nlines"'),
        PAYOFFS.replace(" -", ", -").replace("NFG 1 R", "\n  nfg 1 D"),
    ],
)
def test_spellings(game, text):
    assert game(text).payoff.tolist() == MATRIX


@pytest.mark.parametrize(
    ("pairs", "constant"),
    [
        ("1/3 2/3 1 0", 1),
        ("0.1 0.2 0.3 0", 0.3),
        ("0.333333 9.66667 4 6", 10),
        ("1/3 -0.333333 1 -1", 0),
        ("0.30000000000000004 0.7 0.9 0.09999999999999998", 1),
    ],
)
def test_printed_rounding_is_allowed_for(game, pairs, constant):
    assert game(HEAD + "{ 1 2 }" + pairs).constant == pytest.approx(constant, abs=1e-15)


@pytest.mark.parametrize(
    "pairs",
    [
        "0.5 0.5 0.5 0.6",
        "1000000 -1000000 0.5 -0.4",
        "0.333333 0.666660 1 0",
        "0.0000001 0.0000001 0.0000002 0.0000001",
        "1/3 2/3 1 1/100000000000000000000",
        "100000000000000000001 -100000000000000000000 0 0",
    ],
)
def test_other_differences_are_not(game, refusal, pairs):
    message = str(refusal(game, HEAD + "{ 1 2 }" + pairs))
    assert "not constant-sum: row 1, column 1 pays" in message
    assert "row 1, column 2 pays" in message


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (PAYOFFS.replace('"b"', '"b" "c"'), 1, "3 players"),
        (PAYOFFS.replace("1 R", "2 R"), 1, "expected '1'"),
        (PAYOFFS.replace("1 R", "1"), 1, "expected 'R'"),
        (PAYOFFS.replace('"b"', '"b'), 1, "never closed"),
        (PAYOFFS.replace("2 3", "2 3 1"), 2, "two players"),
        (PAYOFFS.replace("2 3", "0 3"), 2, "at least one"),
        (PAYOFFS.replace("2 3", "2 -3"), 2, "'-3'"),
        (PAYOFFS.replace("2 3", "99999 99999"), 2, "4,000,000 cells"),
        pytest.param(PAYOFFS.replace("2 3", "2 " + "9" * 5000), 2, "100,000", id="long"),
        (PAYOFFS.replace("0 0 0 0", "0 0 0"), 5, "12 payoffs, but the file ends after 11"),
        (PAYOFFS + "\n1 -1\n", 7, "there are more"),
        (PAYOFFS.replace("0 0 0 0", "0 O 0 0"), 4, "'O'"),
        (PAYOFFS.replace("0 0 0 0", "0 0 1e999999999 0"), 4, "limit"),
        (OUTCOMES.replace("1, -1", "1"), 5, "outcome 1"),
        (OUTCOMES.replace("0.5", "0,5"), 6, "outcome 2"),
        (OUTCOMES.replace("0.5", "1/0"), 6, "zero"),
        (OUTCOMES.replace("0 2 1", "0 4 1"), 10, "no outcome '4'"),
        (OUTCOMES.replace("0 2 1", "0 3 1"), 7, "row 1, column 3 pays (7, 7)"),
        (OUTCOMES.replace("1, -1", "2, -1").replace("0.5", "1.5"), 6, "pays (0, 0)"),
        (OUTCOMES.replace("}\n}", "}\n"), 9, "'}'"),
    ],
)
def test_refusals(game, refusal, text, line, cause):
    error = refusal(game, text)
    assert cause in str(error)
    assert error.line == line


@pytest.mark.parametrize("text", [PAYOFFS, OUTCOMES])
def test_every_truncation_is_refused(game, refusal, text):
    for end in range(len(text.rstrip())):
        assert refusal(game, text[:end]).path


@pytest.mark.parametrize("style", ["g", "f", ".8e", ".17g"])
def test_printed_games_are_constant_sum(game, style):
    payoffs = np.random.default_rng(0).normal(size=2500)
    pairs = " ".join(f"{p:{style}} {10 / 3 - p:{style}}" for p in payoffs)
    assert game(HEAD + "{ 50 50 }" + pairs).constant == pytest.approx(10 / 3, rel=1e-5)


def quoted(name):
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


NAMES = st.lists(st.text('a{}"\\, \né1', max_size=4), min_size=1, max_size=3)


@given(NAMES, NAMES, st.fractions(-9, 9), st.booleans(), st.data())
def test_round_trip(game, rows, columns, constant, by_outcome, data):
    size = len(rows) * len(columns)
    payoffs = data.draw(st.lists(st.fractions(-1e6, 1e6), min_size=size, max_size=size))
    lists = ["{" + " ".join(map(quoted, names)) + "}" for names in (rows, columns)]
    body = " ".join(f"{p} {constant - p}" for p in payoffs)
    if by_outcome:
        kinds = sorted(set(payoffs))
        body = "".join(f"{{{quoted(rows[0])} {p}, {constant - p}}}" for p in kinds)
        body = f"{{{body}}} " + " ".join(str(kinds.index(p) + 1) for p in payoffs)
    text = f'NFG 1 R {quoted(columns[0])} {{ "" "" }} {{ {lists[0]} {lists[1]} }} {body}'
    payoff = np.array(payoffs, dtype=float).reshape(len(columns), len(rows)).T
    assert game(text) == Game(payoff, tuple(rows), tuple(columns), columns[0], float(constant))


@settings(max_examples=150)
@given(
    st.sampled_from([PAYOFFS, OUTCOMES]),
    st.lists(
        st.tuples(st.integers(0, 150), st.integers(0, 3), st.text('{}"\\ ,\n019-./e−', max_size=3)),
        max_size=3,
    ),
)
def test_any_damage_gives_a_game_or_a_format_error(game, refusal, text, edits):
    for at, length, new in edits:
        text = text[:at] + new + text[at + length :]
    try:
        assert np.isfinite(game(text).payoff).all()
    except FormatError:
        assert (refusal(game, text).line or 1) <= text.count("\n") + 1
