"""A page that has run, as a Jupyter notebook."""

import re
from collections.abc import Sequence

from nbformat import v4, writes

from sevi_edu.course.site.running import Part, Ran
from sevi_edu.course.site.source import Prose

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def notebook(parts: Sequence[Part]) -> str:
    """Prose, statements and proofs become text cells. Python blocks become code cells."""
    cells = []
    fold = ""  # the opening of the hint or solution that the page is inside
    for part in parts:
        if isinstance(part, Ran):
            hidden = {"jupyter": {"source_hidden": True}} if fold or part.block.mode else {}
            cells.append(v4.new_code_cell(part.block.code, metadata=hidden))
        elif isinstance(part, Prose):
            text, fold = _balanced(fold + _standalone(part.text))
            if text:
                cells.append(v4.new_markdown_cell(text))
        else:
            cells.append(v4.new_markdown_cell(f"```{part.language}\n{part.code}\n```"))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # random by default
    return str(writes(v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})))


def _standalone(text: str) -> str:
    """Without links into the site, and without the attributes that only mkdocs reads."""
    text = re.sub(r"evidence\]\(/claims/(.+?)\.md\)", r"\g<0>: `sevi explain \1 --full`", text)
    text = re.sub(r"\[([^\[\]]*)\]\((?:[\w./-]+\.md(?:#[\w-]+)?|#[\w-]+)\)", r"\1", text)
    return re.sub(r" ?\{[#.][a-z][\w .-]*\}| markdown(?=>)", "", text)


def _balanced(text: str) -> tuple[str, str]:
    """A fold cannot span cells. Close it here, and return what reopens it in the next cell."""
    tags = re.findall(r"<details.*?</summary>|</details>", text)
    fold = f"{tags[-1]}\n\n" if tags and tags[-1] != "</details>" else ""
    text += "\n\n</details>" * bool(fold)
    return re.sub(r"<details[^\n]*</summary>\s*</details>", "", text).strip(), fold
