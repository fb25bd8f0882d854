"""Read Markdown and HTML as Jupyter does, into one tree in which each formula is an element."""

import html
import re
import warnings
from typing import Any

from . import scan

Node = Any  # Beautiful Soup's trees mix tags and strings

_HELD = re.compile("\ue000(\\d+)\ue001")
_LITERAL = ("pre", "code", "script", "style", "textarea", "svg", "tex")


def from_markdown(text: str) -> Node:
    """Cut the maths out, read what remains as GitHub's Markdown, and put the maths back."""
    from markdown_it import MarkdownIt

    text = text.replace("\r\n", "\n")
    held = [span for span in scan.spans(text) if span.kind not in ("code", "comment")]
    cut = text
    for i, span in reversed(list(enumerate(held))):
        cut = f"{cut[: span.start]}\ue000{i}\ue001{cut[span.end :]}"
    reader = MarkdownIt("commonmark", {"maxNesting": 100}).enable(["table", "strikethrough"])
    reader.validateLink = lambda url: True  # type: ignore[method-assign]  # nothing is followed
    tree = _parse(reader.render(cut))

    def source(match: re.Match[str]) -> str:
        return text[held[int(match[1])].start : held[int(match[1])].end]

    for tag in tree.find_all(alt=True):
        tag["alt"] = _HELD.sub(source, tag["alt"])
    for string in tree.find_all(string=_HELD):
        if string.find_parent(_LITERAL):
            string.replace_with(_HELD.sub(source, string))
        else:
            parts = enumerate(_HELD.split(string))
            string.replace_with(*(_element(held[int(p)]) if i % 2 else p for i, p in parts))
    return tree


def from_html(text: str) -> Node:
    """Read an output's HTML, and find the maths in its text as MathJax would."""
    from bs4 import NavigableString

    tree = _parse(text)
    for string in tree.find_all(string=re.compile(r"[$\\]")):
        if type(string) is NavigableString and not string.find_parent(_LITERAL):
            parts, position = [], 0
            for span in scan.spans(string, markdown=False):
                parts += [string[position : span.start], _element(span)]
                position = span.end
            string.replace_with(*parts, string[position:])
    return tree


def from_latex(text: str) -> Node:
    """Read a LaTeX output: maths, and text with its three commonest fonts."""
    tree = from_html(html.escape(text, quote=False))
    for string in tree.find_all(string=re.compile(r"\\(text|emph)")):
        if not string.find_parent("tex"):
            marked = html.escape(string)
            for command, tag in ("textbf", "b"), ("textit|emph", "i"), ("texttt", "tt"):
                marked = re.sub(rf"\\(?:{command})\{{([^{{}}]*)\}}", rf"<{tag}>\1</{tag}>", marked)
            string.replace_with(*list(_parse(marked).contents))
    return tree


def _parse(text: str) -> Node:
    from bs4 import BeautifulSoup

    with warnings.catch_warnings(action="ignore"):  # it remarks on text that looks like a URL
        return BeautifulSoup(f"<body>{text}", "html5lib").body


def _element(span: scan.Span) -> Node:
    from bs4 import Tag

    element = Tag(name="tex", attrs={"kind": span.kind})
    element.string = span.tex
    return "$" if span.kind == "dollar" else element
