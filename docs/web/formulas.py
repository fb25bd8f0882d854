"""Say where a line may break in and around a formula, which MathJax cannot."""

import re
from typing import Any

from docutils import nodes

from histolib.cli.handouts.tex import split


def wrap(tree: Any) -> None:
    """Set each display as equations side by side, and each of those as terms side by side."""
    _attach_punctuation(tree)
    for block in list(tree.findall(nodes.math_block)):
        display = nodes.container(classes=["display"], ids=block["ids"])
        for part in split(block.astext().strip(), r"\qquad", r"\quad"):
            equation = nodes.inline(classes=["equation"])
            for term in split(re.sub(r"^\\q?quad\s*", "", part), "=", r"\le", "+", "-"):
                joint = "{}" * bool(equation.children)  # so that a leading sign keeps its spacing
                equation += nodes.math(text=rf"\displaystyle {joint}{term} ")
            display += equation
        block.replace_self(display)


def _attach_punctuation(tree: Any) -> None:
    """Keep a full stop or a comma on the line of the formula before it."""
    for formula in list(tree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,:;?)]+", after)):
            formula.parent.replace(after, nodes.Text(after[marks.end() :]))
            both = formula.deepcopy(), nodes.Text(marks[0])
            formula.replace_self(nodes.inline("", "", *both, classes=["unbroken"]))
