"""Link each mention of a statement in prose, such as "Lemmas 3 and 5", to its place."""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes

import stored

_KINDS = "Theorem", "Proposition", "Lemma", "Corollary", "Example", "Remark", "Finding"
_PLURALS = {stored.plural(kind): kind for kind in _KINDS}
_NUMBER = r"\d+\b(?!\.\d)"  # Theorem 4.2 is another work's
_RANGE = rf"{_NUMBER}(?:(?:[–-]|\s+to\s+){_NUMBER})?"
_MENTION = re.compile(
    rf"\b({'|'.join(_KINDS)})\s+{_NUMBER}"
    rf"|\b({'|'.join(_PLURALS)})\s+{_RANGE}(?:,\s+{_RANGE})*(?:,?\s+(?:and|or)\s+{_RANGE})?"
)
_NOT_PROSE = (
    nodes.FixedTextElement,  # blocks of code or maths, and raw HTML
    nodes.literal,
    nodes.math,
    nodes.reference,
    nodes.Titular,
    addnodes.desc_signature,
    addnodes.download_reference,
)


def find(text: str) -> Iterator[tuple[int, int, str]]:
    """Yield the start, the end and the label of each mention. A range mentions its two ends."""
    for match in _MENTION.finditer(text):
        kind = match[1] or _PLURALS[match[2]]
        for i, number in enumerate(re.compile(r"\d+").finditer(text, *match.span())):
            yield (number if i else match).start(), number.end(), f"{kind} {number[0]}"


def link(element: Any, addresses: dict[str, str]) -> None:
    """Turn the mentions under an element into links, if their labels have addresses."""
    if isinstance(element, _NOT_PROSE):
        return
    children: list[Any] = []
    for child in element.children:
        if not isinstance(child, nodes.Text):
            link(child, addresses)
        elif children and isinstance(children[-1], nodes.Text):  # a line may end inside a mention
            child = nodes.Text(children.pop() + child)
        children.append(child)
    element[:] = [
        piece
        for child in children
        for piece in (_cut(child, element, addresses) if isinstance(child, nodes.Text) else [child])
    ]


def _cut(text: str, parent: Any, addresses: dict[str, str]) -> Iterator[Any]:
    done = 0
    for start, end, label in find(text):
        own = isinstance(parent, nodes.strong) and stored.anchor(label) in parent.parent["ids"]
        if label in addresses and not own:
            yield nodes.Text(text[done:start])
            yield nodes.reference(
                "", text[start:end], refuri=addresses[label], internal=True, classes=["mention"]
            )
            done = end
    yield nodes.Text(text[done:])
