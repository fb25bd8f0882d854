"""Remove from Markdown what a reader does not see at once: comments, hidden and folded parts."""

import re
from collections.abc import Callable

from . import labels, scan


def without_comments(text: str) -> str:
    """Remove what Jupyter does not show: comments, and hidden elements."""
    for span in reversed([span for span in scan.spans(text) if span.kind == "comment"]):
        text = text[: span.start] + text[span.end :]
    unused = r"(?m)^ {0,3}\[(?://|comment|)\]:\s*(?:#|<>).*\n?"
    for match in reversed(list(re.finditer(unused, scan.masked(text, "code")))):
        text = text[: match.start()] + text[match.end() :]
    hidden = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden|\shidden(?=[\s=>])", re.I)
    return _without(text, lambda tag, _: bool(hidden.search(tag)))


def without_folded_solutions(text: str) -> str:
    """Remove the elements whose summary, first line or class says that they hold a solution."""
    return _without(text, _is_solution)


def _is_solution(tag: str, inside: str) -> bool:
    summary, first = re.findall(r"(?is)^(\s*<summary\b.*?</summary\s*>)?\s*([^\n]*)", inside)[0]
    named = r"""<(?!a |h).*\b(class|id)\s*=\s*("[^"]*|'[^']*|[^\s>]*)(?<![a-z])(solution|answer)"""
    labelled = tag.lower().startswith("<details") and labels.is_label(first)
    return labelled or labels.has_noun(summary) or bool(re.match(named, tag, re.S | re.I))


def _without(text: str, unwanted: Callable[[str, str], bool]) -> str:
    """Remove each HTML element that is unwanted, given its opening tag and its contents."""
    marks = scan.masked(text, "code", "inline", "display")
    for opening in re.finditer(r"<([a-zA-Z]\w*)\b[^>]*>", marks):
        depth, end = 1, opening.end() if opening[1].lower() in ("img", "input", "br") else len(text)
        for tag in re.finditer(rf"<(/?){opening[1]}\b[^>]*>", marks[opening.end() : end], re.I):
            if not (depth := depth + (-1 if tag[1] else 1)):
                end = opening.end() + tag.end()
                break
        if unwanted(opening[0], text[opening.end() : end]):
            return _without((text[: opening.start()] + text[end:]).rstrip(), unwanted)
    return text
