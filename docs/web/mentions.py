"""Link each mention of a statement in prose, such as "Lemmas 3 and 5", to its place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes

from web import stored

_OF_THE_PAPER = "Theorem", "Proposition", "Lemma", "Corollary", "Example", "Remark"
_KINDS = (*_OF_THE_PAPER, "Finding")
_PLURALS = {stored.plural(kind): kind for kind in _KINDS}
_NUMBER = re.compile(
    r"""
    \d+ (?:\.\d+)?      # 3, or 6.14
    \b (?!\.\d)         # but not the start of 3a, or of 6.14.2
    """,
    re.VERBOSE,
)
_RANGE = rf"""
    {_NUMBER.pattern}                               # 3
    (?: (?:[–-]|\s+to\s+) {_NUMBER.pattern} )?      # or 3–6, or 3 to 6
"""
_MENTION = re.compile(
    rf"""
    \b (?P<kind>{"|".join(_KINDS)}) \s+ {_NUMBER.pattern}   # Lemma 3
    |
    \b (?P<plural>{"|".join(_PLURALS)}) \s+ {_RANGE}        # Lemmas 1
    (?: ,\s+ {_RANGE} )*                                    # , 2
    (?: ,?\s+ (?:and|or) \s+ {_RANGE} )?                    # and 4–6
    """,
    re.VERBOSE,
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


class Mention(NamedTuple):
    """The part of a text that names one statement."""

    start: int
    end: int
    label: str


def find(text: str) -> Iterator[Mention]:
    """Yield each mention in a text. A range mentions its two ends.

    In "Lemmas 3 and 5", the mention of Lemma 3 is "Lemmas 3", and that of Lemma 5 is "5".
    """
    for phrase in _MENTION.finditer(text):
        kind = phrase["kind"] or _PLURALS[phrase["plural"]]
        for i, number in enumerate(_NUMBER.finditer(text, phrase.start(), phrase.end())):
            is_another_works = kind in _OF_THE_PAPER and "." in number[0]  # as Theorem 4.2 is
            if is_another_works:
                continue
            start = phrase.start() if i == 0 else number.start()
            yield Mention(start, number.end(), f"{kind} {number[0]}")


def link(element: nodes.Element, addresses: dict[str, str]) -> None:
    """Turn the mentions under an element into links, if their labels have addresses."""
    if isinstance(element, _NOT_PROSE):
        return
    children: list[nodes.Node] = []
    for child in _with_texts_joined(element.children):
        if isinstance(child, nodes.Text):
            children.extend(_texts_and_links(child, element, addresses))
        else:
            link(child, addresses)
            children.append(child)
    element[:] = children


def _with_texts_joined(children: list[nodes.Node]) -> list[nodes.Node]:
    """Join neighbouring texts, since a line may end inside a mention."""
    joined: list[nodes.Node] = []
    for child in children:
        follows_text = bool(joined) and isinstance(joined[-1], nodes.Text)
        if follows_text and isinstance(child, nodes.Text):
            joined[-1] = nodes.Text(joined[-1] + child)
        else:
            joined.append(child)
    return joined


def _texts_and_links(
    text: str, parent: nodes.Element, addresses: dict[str, str]
) -> Iterator[nodes.Node]:
    """Cut a text into links for its mentions, and the texts around them."""
    done = 0
    for start, end, label in find(text):
        if label not in addresses or _opens_the_statement(parent, label):
            continue
        yield nodes.Text(text[done:start])
        yield nodes.reference(
            "", text[start:end], refuri=addresses[label], internal=True, classes=["mention"]
        )
        done = end
    yield nodes.Text(text[done:])


def _opens_the_statement(element: nodes.Element, label: str) -> bool:
    """Whether an element is the bold label of that very statement, which needs no link."""
    return isinstance(element, nodes.strong) and stored.anchor(label) in element.parent["ids"]
