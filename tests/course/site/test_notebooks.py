import re

import pytest

from sevi_edu.course.site.running import run_page
from sevi_edu.course.site.source import Block, split


def execute(notebook, folder):
    from nbclient import NotebookClient

    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()


def test_a_chapter_runs_in_a_fresh_kernel(site, chapter, tmp_path):
    import nbformat

    notebook = nbformat.read(site / "course" / f"{chapter.stem}.ipynb", as_version=4)
    nbformat.validate(notebook)
    parts = split(chapter.read_text("utf-8"), chapter.name)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.source for cell in code] == [
        part.code for part in parts if isinstance(part, Block) and part.language == "python"
    ]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            assert not re.search(r"\{\{ |\]\(| markdown>", cell.source)
            assert cell.source.count("<details") == cell.source.count("</details>")
    execute(notebook, tmp_path)
    assert 'type="range"' in code[0].outputs[-1].data["text/html"]
    assert not [out for cell in code for out in cell.outputs if out.get("name") == "stderr"]


def test_a_solution_stays_folded_and_a_cell_that_leans_on_the_build_fails(site, tmp_path):
    import nbformat
    from nbclient.exceptions import CellExecutionError

    from sevi_edu.course.site.notebooks import notebook

    source = (
        "See [this](other.md#part).\n\n<details markdown><summary>Solution</summary>\n\nWords.\n\n"
        "```python\nimport sys\nsys.modules['_pytest.runner']\n```\n\n</details>"
    )
    made = nbformat.reads(notebook(run_page(source, "page.md", {})), as_version=4)
    prose, code = made.cells
    assert (
        prose.source
        == "See this.\n\n<details><summary>Solution</summary>\n\nWords.\n\n\n</details>"
    )
    assert code.metadata.jupyter.source_hidden
    with pytest.raises(CellExecutionError, match="KeyError"):
        execute(made, tmp_path)
