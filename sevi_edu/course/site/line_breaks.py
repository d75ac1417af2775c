"""Where a displayed formula may break. MathJax 3 never breaks one, so a page wraps the pieces."""

import re

TOKEN = re.compile(r"\\text\{ (?:and|or) \}|\\[A-Za-z]+|\\.|.", re.DOTALL)
OPENS = {"{", "(", "[", r"\{", r"\begin", r"\left", r"\langle", r"\lVert", r"\lvert", r"\lceil"}
CLOSES = {"}", ")", "]", r"\}", r"\end", r"\right", r"\rangle", r"\rVert", r"\rvert", r"\rceil"}
SIGNS = {"+", "-", "=", "<", ">", r"\le", r"\ge", r"\lt", r"\gt", r"\approx"}
JOINS = {r"\text{ and }", r"\text{ or }", r"\Rightarrow", r"\quad", r"\qquad"}


def pieces(tex: str) -> list[list[str]]:
    """The formula's clauses, each cut before its outermost signs."""
    clauses = [[""]]
    depth, in_norm, previous = 0, False, ""
    for token in TOKEN.findall(tex.strip()):
        clause, outermost = clauses[-1], depth == 0 and not in_norm
        if outermost and token in SIGNS and clause[-1].strip() and previous not in {*SIGNS, *"^_"}:
            clause.append("{}")  # the empty group keeps the space before the sign
        clause[-1] += token
        if previous not in (r"\left", r"\right"):  # their bracket is counted with them
            depth += (token in OPENS) - (token in CLOSES)
            in_norm ^= token == r"\|"
        if outermost and token in JOINS:
            clause[-1] += "{}"
            clauses.append([""])
        previous = previous if token.isspace() else token
    return [clause for clause in clauses if clause[0].strip()]
