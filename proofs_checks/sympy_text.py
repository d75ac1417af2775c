"""SymPy expressions in the notation of the rest of the audit."""

import re
from typing import Any


def show(expression: Any) -> str:
    written = str(expression).replace("**2", "²").replace("**", "^").replace("*", "·")
    # SymPy puts r first, and so writes −(r − 2) for 2 − r.
    written = re.sub(r"^-(.*)\(r - 2\)", r"\1(2 - r)", written)
    written = written.replace("(r - 2)/(r - 1)", "(2 - r)/(1 - r)")
    return re.sub(r"sqrt\((\w)\)", r"√\1", written).replace("-", "−")
