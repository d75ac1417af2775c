"""Where a displayed formula may break. MathJax 3 never breaks one, so a page wraps the pieces."""

import re

TOKEN = re.compile(r"\\text\{ (?:and|or) \}|\\[A-Za-z]+|\\.|.", re.DOTALL)
OPENS = {"{", "(", "[", r"\{", r"\begin", r"\left", r"\langle", r"\lVert", r"\lvert", r"\lceil"}
CLOSES = {"}", ")", "]", r"\}", r"\end", r"\right", r"\rangle", r"\rVert", r"\rvert", r"\rceil"}
RELATIONS = {"=", "<", ">", r"\le", r"\ge", r"\lt", r"\gt", r"\approx"}
JOINS = {r"\text{ and }", r"\text{ or }", r"\Rightarrow", r"\quad", r"\qquad"}


def pieces(tex: str) -> list[list[str]]:
    """The formula's sides, each cut before its outermost + and − signs."""
    sides = [[""]]
    depth, in_norm, previous = 0, False, ""
    for token in TOKEN.findall(tex.strip()):
        outermost = depth == 0 and not in_norm
        ready = outermost and sides[-1][-1].strip() and previous not in RELATIONS | {"^", "_"}
        if ready and token in RELATIONS:
            sides.append(["{}"])  # the empty group keeps the space before the sign
        elif ready and token in "+-":
            sides[-1].append("{}")
        sides[-1][-1] += token
        if previous not in (r"\left", r"\right"):  # their bracket is counted with them
            depth += (token in OPENS) - (token in CLOSES)
            in_norm ^= token == r"\|"
        if outermost and token in JOINS:
            sides[-1][-1] += "{}"
            sides.append([""])
        previous = previous if token.isspace() else token
    return [side for side in sides if side[0].strip()]
