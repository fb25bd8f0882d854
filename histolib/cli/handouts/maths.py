"""Place a notebook's formulas in Typst: their lines, their numbers, and where they may break."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

from ..files import Problem
from . import pictures, tex
from .mathjax import Drawing, MathJax

_BREAKS = (*"+-=<>", r"\le", r"\leq", r"\ge", r"\geq", r"\approx", r"\qquad", r"\quad")
_SURELY_FITS = 30  # ems


class Maths(MathJax):
    """The formulas of one notebook. All are given at first, since references may point ahead."""

    def __init__(self, formulas: list[str], work: Path) -> None:
        super().__init__()
        self.work, self.count, self.numbers = work, 0, dict[str, str]()
        for row in (row for formula in formulas for row in tex.rows(formula)):
            self._tag("&".join(row))

    def _tag(self, row: str) -> str:
        """Return a row's number as TeX, or "". A label with no tag gets the next number."""
        tag = re.search(r"\\tag(\*?)\s*\{((?:[^{}]|\{[^{}]*\})*)\}", row)
        name = tag[2] if tag else ""
        for label in re.findall(r"\\label\s*\{([^{}#]*)\}", row):
            self.count += not (name or label in self.numbers)
            name = self.numbers.setdefault(label, name or str(self.count))
            self.number(label, name)
        return name and (rf"\text{{{name}}}" if tag and tag[1] else rf"\text{{({name})}}")

    def formula(self, source: str, display: bool) -> str:
        """Return the Typst markup of a formula."""
        rows = tex.rows(source)
        display = display or len(rows) > 1 or bool(re.match(r"\s*\\begin\{(ali|eq|gat)", source))
        draw, lines = partial(self.draw, display=display), []
        try:  # After {}, a leading sign keeps its spacing.
            table = [[draw("{}" * (i % 2) + c) for i, c in enumerate(row)] for row in rows]
        except Problem:  # a macro may hide a part of the structure
            table = [[draw(source)]]
        if not (width := sum(max(cell.width for cell in row) * len(row) for row in table)):
            return ""  # it only defines macros
        for row in table:
            tag = self._tag("".join(cell.svg for cell in row))
            pieces = [p for cell in row if width > _SURELY_FITS for p in self._cut(cell, display)]
            lines.append(", ".join(map(self._placed, (row, pieces, [self.draw(tag, False)]))))
        return f"#shown(({'), ('.join(lines)}));" if display else f"#in-line({lines[0]});"

    def _cut(self, whole: Drawing, display: bool) -> list[Drawing]:
        r"""Cut a formula before its outer signs, unless that changes it, as after \bf or \over."""
        first, *others = tex.split(whole.tex.removeprefix(r"\displaystyle"), *_BREAKS)
        display, glyph = display or whole.tex.startswith(r"\displaystyle"), r'data-c="\w+"'
        with suppress(Problem):
            pieces = [self.draw(text, display) for text in (first, *("{}" + t for t in others))]
            same = re.findall(glyph, "".join(p.svg for p in pieces)) == re.findall(glyph, whole.svg)
            if same and abs(sum(p.width for p in pieces) - whole.width) < 0.1 * len(pieces):
                return pieces
        return [whole]

    def _placed(self, drawings: list[Drawing]) -> str:
        """Return an array of drawings in Typst."""
        array = ""
        for source, svg, *sizes in drawings:
            name = pictures.write(re.sub(r' id="[^"]*"', "", svg).encode(), "svg", self.work)
            array += f'tex("{name}", {str(sizes)[1:-1]}, {pictures.string(source)}),'
        return f"({array})"
