"""Each kind of mistake must fail a real build."""

import pytest


@pytest.mark.parametrize(
    ("pages", "message"),
    [
        ({"index.md": "```python\n1 / 0\n```"}, "index.md, line 2: ZeroDivisionError"),
        ({"index.md": "```python\nraise SystemExit(0)\n```"}, "SystemExit"),
        ({"index.md": "```pyhton\n1 / 0\n```"}, "would not run"),
        ({"index.md": "Words.\n\n    1 / 0"}, "never ran: 1 / 0"),
        ({"index.md": "```python\nx = 1\n```", "next.md": "```python\nx\n```"}, "NameError"),
        ({"index.md": '{{ paper.steps("fact", "a step") }}'}, "fact is cited, not proved"),
    ],
)
def test_even_a_quiet_build_fails(build, pages, message):
    done, _ = build(pages, "--quiet")
    assert done.returncode != 0
    assert message in done.stderr + done.stdout


def test_a_changed_verdict_fails_although_no_page_quotes_it(build):
    done, _ = build({"index.md": "# Home"}, "--quiet", expect="proved")
    assert done.returncode != 0
    assert "fact is cited, not proved" in done.stderr + done.stdout


@pytest.mark.parametrize("target", ["gone.md", "index.md#gone", "/claims/gone.md"])
def test_a_dead_link_fails_a_strict_build(build, target):
    done, _ = build({"index.md": f"[a link]({target})"}, "--strict")
    assert done.returncode != 0
    assert f"contains a link '{target}'" in done.stderr


def test_a_partial_build_cannot_pass_for_a_strict_one(build, monkeypatch):
    monkeypatch.setenv("SEVI_PAGES", "other*")
    done, _ = build({"index.md": "```python\n1 / 0\n```"}, "--strict")
    assert done.returncode != 0
    assert "SEVI_PAGES is set" in done.stderr
    assert "ZeroDivisionError" not in done.stderr


def test_a_sound_page_builds_with_its_output_escaped(build):
    source = "```python\nprint('<b>' + str(6 * 7))\n```\n\n{{ '<i>' }} {{ paper.cite('fact') }}"
    done, folder = build({"index.md": source}, "--strict")
    assert done.returncode == 0, done.stderr
    page = (folder / "index.html").read_text("utf-8")
    assert "&lt;b&gt;42" in page
    assert "<i>" not in page
    assert 'href="claims/fact/"' in page
