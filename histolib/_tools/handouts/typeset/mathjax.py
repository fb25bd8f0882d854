"""Run MathJax, Jupyter's own engine, in QuickJS."""

import re
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import quickjs

from ...notebook.mathjax_files import mathjax_folder
from ...notebook.messages import Problem
from . import large_stack

_STACK_BYTES = large_stack.BYTES // 8  # QuickJS raises an error here, well before the real end
_QUOTED_LENGTH = 60  # of a formula, in a message

# As in \def, \let, \renewcommand, \newenvironment and \DeclareMathOperator.
_DEFINITION = re.compile(r"\\(def|let|\w*command|\w*environment|Declare)")
_QUESTION_MARK = 'data-c="3F"'  # in MathJax's SVG


class Drawing(NamedTuple):
    """A formula as SVG, with its TeX, and its size in ems. The depth lies below the baseline."""

    tex: str
    svg: str
    width: float
    height: float
    depth: float


class MathJax:
    """One MathJax, whose macros last from formula to formula."""

    def __init__(self) -> None:
        context = large_stack.call(_start)
        draw = large_stack.call(context.get, "draw")
        self._svg = cache(partial(large_stack.call, draw))
        self._name_label = large_stack.call(context.get, "nameLabel")

    def name_label(self, label: str, name: str) -> None:
        """Say what a reference to this label prints."""
        large_stack.call(self._name_label, label, name)

    def draw(self, tex: str, display: bool) -> Drawing:
        """Typeset a formula, or raise MathJax's objection to it."""
        if _DEFINITION.search(tex):  # the same TeX may then give another drawing
            self._svg.cache_clear()
        quoted = " ".join(tex.split())[:_QUOTED_LENGTH]
        try:
            svg = self._svg(tex, display)
        except quickjs.JSException as error:
            reason = str(error).splitlines()[0].removeprefix("Error: ")
            if "stack size exceeded" in reason or "stack overflow" in reason:
                reason = "it is nested too deeply; give a name to one of its parts"
            raise Problem(f"MathJax rejects {quoted}: {reason}") from None
        if "MathJax_ref" in svg and svg.count(_QUESTION_MARK) >= len("???"):
            raise Problem(rf"{quoted} refers to a \label that no equation has; add it")
        first_attribute = svg.split('"')[1]
        width, height, depth = map(float, first_attribute.split())
        return Drawing(tex.strip(), svg, width, height, depth)


def _start() -> quickjs.Context:
    context = quickjs.Context()
    context.set_max_stack_size(_STACK_BYTES)
    context.add_callable("read", _read)
    context.eval(Path(__file__).with_suffix(".js").read_text("utf-8"))
    while context.execute_pending_job():  # MathJax starts through promises
        pass
    return context


def _read(name: str) -> str:
    return (mathjax_folder() / name).read_text("utf-8")
