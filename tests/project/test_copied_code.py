"""What a reader copies from the manual or from a docstring runs in a fresh namespace."""

import code
import doctest
import re
from importlib import import_module
from pathlib import Path

import pytest

from histolib.companion import exercises

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"```python\n(.*?)```", re.S)


def first_block_under(anchor, page):
    for heading in re.finditer(r"^#+ (.*)$", page, re.M):
        words = re.sub(r"[^\w -]", "", heading[1].lower())
        if words.replace(" ", "-") == anchor:
            return BLOCK.search(page, heading.end())[1]
    raise ValueError(f"no heading has the anchor {anchor}")


def blocks():
    """Yield each block, after the one that its paragraph names by "continues [...](#anchor)"."""
    for path in PAGES:
        page = path.read_text("utf-8")
        for number, block in enumerate(BLOCK.finditer(page), start=1):
            paragraph = page[: block.start()].rstrip().split("\n\n")[-1]
            link = re.search(r"continues\s\[[^]]*\]\(#([^)]*)\)", paragraph)
            earlier = first_block_under(link[1], page) if link else ""
            yield pytest.param(earlier + block[1], id=f"{path.stem}-{number}")


@pytest.mark.parametrize("source", list(blocks()))
def test_a_block_runs_alone_and_prints_what_it_says(source, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    # test_exercises.py reads the lines that an exercise's check shows.
    monkeypatch.setattr(exercises, "display", lambda data, **options: None)
    exec(source, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", source, re.M)
    assert capsys.readouterr().out.splitlines() == promised


def docstrings():
    """Yield the name and the docstring of each module of the reference, and of all within it."""
    page = (ROOT / "docs/web/reference.md").read_text("utf-8")
    for module_name in re.findall(r"automodule:: (\S+)", page):
        module = import_module(module_name)
        yield module_name, module.__doc__
        for name in module.__all__:
            member = getattr(module, name)
            if callable(member):
                for found in doctest.DocTestFinder().find(member, name):
                    yield f"{module_name}.{found.name}", found.docstring


def examples():
    """Yield each paragraph with prompts, since each has a copy button of its own."""
    for name, docstring in docstrings():
        for paragraph in docstring.split("\n\n"):
            if ">>>" in paragraph:
                yield pytest.param(paragraph, id=name)


EXAMPLES = list(examples())


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_runs_alone_and_shows_what_it_says(example):
    test = doctest.DocTestParser().get_doctest(example, {}, "example", None, 0)
    result = doctest.DocTestRunner(verbose=False).run(test)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_can_be_typed_line_by_line(example):
    """At Python's prompt, a loop or a function needs an empty line before the next statement."""
    typed = []
    for line in re.findall(r"^ *(?:>>>|\.\.\.) ?(.*)$", example, re.M):
        typed.append(line)
        is_complete = code.compile_command("\n".join(typed)) is not None
        if is_complete:
            typed.clear()
