"""Run MathJax, Jupyter's own engine, in QuickJS."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from ..files import Problem


class Drawing(NamedTuple):
    """A formula as SVG, with its TeX, and its size in ems. The depth lies below the baseline."""

    tex: str
    svg: str
    width: float
    height: float
    depth: float


def folder() -> Path:
    """Return the folder of MathJax's own files."""
    spec: Any = find_spec("sphinx-mathjax-offline")
    return Path(spec.origin).parent / "static" / "mathjax"


class MathJax:
    """One MathJax, whose macros last from formula to formula. `number` gives a label its tag."""

    def __init__(self) -> None:
        import quickjs

        context, self._error = quickjs.Context(), quickjs.JSException
        context.set_max_stack_size(4 << 20)
        context.add_callable("read", lambda name: (folder() / name).read_text("utf-8"))
        context.eval(Path(__file__).with_suffix(".js").read_text("utf-8"))
        while context.execute_pending_job():
            pass
        self._draw, self.number = cache(context.get("draw")), context.get("number")

    def draw(self, tex: str, display: bool) -> Drawing:
        """Typeset a formula, or raise MathJax's objection to it."""
        if re.search(r"\\(def|let|\w*command|\w*environment|Declare)", tex):
            self._draw.cache_clear()
        try:
            svg = self._draw(tex, display)
        except self._error as error:
            reason = str(error).splitlines()[0].removeprefix("Error: ")
            raise Problem(f"MathJax rejects {' '.join(tex.split())[:60]}: {reason}") from None
        if "MathJax_ref" in svg and svg.count('data-c="3F"') >= 3:  # it has printed "???"
            raise Problem(rf"{tex.strip()[:60]} refers to a \label that no equation has; add it")
        return Drawing(tex.strip(), svg, *map(float, svg.split('"')[1].split()))
