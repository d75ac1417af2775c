import pytest

from sevi_edu.course.site import rendering
from sevi_edu.course.site.line_breaks import pieces
from sevi_edu.course.site.markup import Markdown
from sevi_edu.course.site.running import Ran, run_page
from sevi_edu.course.site.source import PageError


def block(code, info="python"):
    return f"Prose.\n\n```{info}\n{code}\n```\n"


def written(source, **helpers):
    return rendering.markdown(run_page(source, "page.md", helpers))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (block("x = 1\n1 / 0"), "line 5: ZeroDivisionError"),
        (block("assert 1 > 2"), "line 4: AssertionError"),
        (block("import sys\nsys.exit(0)"), "line 5: SystemExit"),
        (block("x ="), "line 4: SyntaxError"),
        (block("import numpy\nnumpy.log(-1)"), "line 5: RuntimeWarning"),
        (block("1 / 0", "python hide"), "ZeroDivisionError"),
        (block("if __name__ == '__main__':\n    1 / 0"), "ZeroDivisionError"),
        ("- item\n\n    ~~~python\n    1 / 0\n    ~~~", "line 4: ZeroDivisionError"),
        (block("x = 1", "pyhton"), "line 3: a block marked 'pyhton' would not run"),
        (block("x = 1", "python exce"), "would not run"),
        (block("x = 1", ""), "would not run"),
        ("> ```python\n> x = 1\n> ```", "inside a quotation"),
        ("```python\nx = 1", "never closed"),
        ("```text\nwords\n" + block("1 / 0"), "another block opens"),
        ("One.\n{{ missing }}", "line 2: NameError"),
        ("{{paper.statement('a')}}", "with both spaces"),
        ("{{ x }}\n" + block("x = 1"), "line 1: NameError"),
    ],
)
def test_a_mistake_names_its_page_and_line(source, message):
    with pytest.raises(PageError, match=f"^page.md.*{message}"):
        written(source)


def test_blocks_share_names_down_a_page_and_not_between_pages():
    assert "42" in written(block("secret = 6") + block("secret * 7"))
    with pytest.raises(PageError, match="NameError"):
        written(block("secret"))


def test_helpers_are_for_prose_alone_because_a_notebook_lacks_them():
    assert written("{{ paper }}", paper="known") == "known"
    with pytest.raises(PageError, match="NameError"):
        written(block("paper"), paper="known")


@pytest.mark.parametrize(
    ("info", "order"),
    [("python", ["6 * 7", "42"]), ("python fold", ["42", "6 * 7"]), ("python hide", ["42"])],
)
def test_a_mode_moves_the_code_and_keeps_the_result(info, order):
    lines = written(block("6 * 7", info)).splitlines()
    assert [line for line in lines if line in ("6 * 7", "42")] == order


def test_values_are_formatted_and_escaped_and_never_run_twice():
    source = block("x = -1 / 3\nwords = '<b>*{{ x }}*</b>'") + "{{ x:.2f }} {{ words }} {{ bold }}"
    prose = written(source, bold=Markdown("**b**")).splitlines()[-1]
    number, *words, bold = prose.split()
    assert (number, bold) == ("−0.33", "**b**")
    assert not set("".join(words)) & set("<>*{}")


def test_output_cannot_close_its_own_fence():
    assert "````{.text .printed .no-copy .seen}\n```\n````" in written(block("print('`' * 3)"))


def test_a_figure_left_open_is_shown_once_and_settings_do_not_outlive_the_page():
    import matplotlib

    code = (
        "from matplotlib import pyplot\npyplot.rcParams['font.size'] = 31\n"
        "pyplot.gca().set(xlabel='a', ylabel='b')\npyplot.gca()"
    )
    parts = run_page(block(code) + block("pass"), "page.md", {})
    assert [len(part.pictures) for part in parts if isinstance(part, Ran)] == [1, 0]
    assert "A plot of b against a." in rendering.finish(rendering.markdown(parts), parts)
    assert matplotlib.rcParams["font.size"] != 31


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"a + b \le -c - d", [["a ", "{}+ b ", r"{}\le -c ", "{}- d"]]),
        (r"x = 1,\qquad y", [["x ", r"{}= 1,\qquad{}"], [" y"]]),
        (r"-\frac{a + b}{c}\left(d - e\right]x^-", None),
        (r"\|a - b\|\lVert c + d \rVert\langle e - f, g\rangle", None),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", None),
    ],
)
def test_formulas_break_outside_brackets_only(tex, expected):
    assert pieces(tex) == (expected or [[tex]])
