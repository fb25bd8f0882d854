"""Place a notebook's formulas in Typst: their lines, their numbers, and where they may break."""

import re
from contextlib import suppress
from pathlib import Path

from ...notebook import tex
from ...notebook.messages import Problem
from . import markup, pictures
from .mathjax import Drawing, MathJax

# A long formula may break before these.
_BREAKS = (*"+-=<>", r"\le", r"\leq", r"\ge", r"\geq", r"\approx", r"\qquad", r"\quad")
_SURELY_FITS = 30  # ems
_SLACK_OF_A_CUT = 0.1  # ems by which one cut may change a formula's width

_TAG = re.compile(
    r"""
    \\tag (?P<bare>\*?) \s*                      # \tag{A} prints (A), and \tag*{A} prints A
    \{ (?P<name> (?: [^{}] | \{[^{}]*\} )* ) \}
    """,
    re.VERBOSE,
)
_LABEL = re.compile(r"\\label\s*\{([^{}#]*)\}")  # \label{gram}, but not a macro's \label{#1}
_ALWAYS_DISPLAYED = re.compile(r"\s*\\begin\{(ali|eq|gat)")  # align, equation, gather and kin
_GLYPH = re.compile(r'data-c="\w+"')  # in MathJax's SVG, data-c="3D" is an equals sign
_ID = re.compile(r' id="[^"]*"')


class Maths:
    """The formulas of one notebook. All are given at first, since references may point ahead."""

    def __init__(self, formulas: list[str], work: Path) -> None:
        self._mathjax = MathJax()
        self._work = work
        self._last_number = 0
        self._names: dict[str, str] = {}  # what a reference to each label prints
        for formula in formulas:
            for row in tex.rows(formula):
                self._number("&".join(row))

    def learn_macros(self, formulas: list[str]) -> None:
        """Read formulas that are not printed, and so need not be printable."""
        for formula in formulas:
            with suppress(Problem):
                self._mathjax.draw(formula, display=True)

    def formula(self, source: str, display: bool) -> str:
        """Return the Typst markup of a formula."""
        rows = tex.rows(source)
        if len(rows) > 1 or _ALWAYS_DISPLAYED.match(source):
            display = True
        try:
            table = [self._draw_row(row, display) for row in rows]
        except Problem:  # a macro may hide a part of the structure
            table = [[self._mathjax.draw(source, display)]]

        width_at_most = sum(len(row) * max(cell.width for cell in row) for row in table)
        if width_at_most == 0:  # it only defines macros
            return ""
        may_break = width_at_most > _SURELY_FITS
        lines = [self._line(row, display, may_break) for row in table]
        if not display:
            return f"#in-line({lines[0]});"
        return "#shown(" + ", ".join(f"({line})" for line in lines) + ");"

    def _draw_row(self, row: list[str], display: bool) -> list[Drawing]:
        drawings = []
        for column, cell in enumerate(row):
            is_right_side = column % 2 == 1
            source = "{}" + cell if is_right_side else cell  # after {}, a sign keeps its spacing
            drawings.append(self._mathjax.draw(source, display))
        return drawings

    def _line(self, row: list[Drawing], display: bool, may_break: bool) -> str:
        """Return a row as handout.typ takes it: its cells, its pieces and its number."""
        # A macro may hold the \tag or the \label. Once expanded, they stand in the SVG as ids.
        number = self._number("".join(cell.svg for cell in row))
        pieces = []
        if may_break:
            pieces = [piece for cell in row for piece in self._cut(cell, display)]
        drawn_number = self._mathjax.draw(number, display=False)
        return ", ".join(self._array(drawings) for drawings in (row, pieces, [drawn_number]))

    def _number(self, row: str) -> str:
        """Return a row's number as TeX, or "". A label with no tag gets the next number."""
        tag = _TAG.search(row)
        name = tag["name"] if tag else ""
        for label in _LABEL.findall(row):
            if label not in self._names:
                self._names[label] = name or self._next_number()
            name = self._names[label]
            self._mathjax.name_label(label, name)
        if not name:
            return ""
        if tag and tag["bare"]:
            return rf"\text{{{name}}}"
        return rf"\text{{({name})}}"

    def _next_number(self) -> str:
        self._last_number += 1
        return str(self._last_number)

    def _cut(self, whole: Drawing, display: bool) -> list[Drawing]:
        r"""Cut a formula before its outer signs, unless that changes it, as after \bf or \over."""
        if whole.tex.startswith(r"\displaystyle"):
            display = True
        first, *others = tex.split(whole.tex.removeprefix(r"\displaystyle"), *_BREAKS)
        sources = [first, *("{}" + source for source in others)]
        try:
            pieces = [self._mathjax.draw(source, display) for source in sources]
        except Problem:
            return [whole]
        return pieces if _look_alike(pieces, whole) else [whole]

    def _array(self, drawings: list[Drawing]) -> str:
        entries = []
        for drawing in drawings:
            file = pictures.write(_ID.sub("", drawing.svg).encode(), "svg", self._work)
            size = f"{drawing.width}, {drawing.height}, {drawing.depth}"
            entries.append(f'tex("{file}", {size}, {markup.string(drawing.tex)})')
        return markup.array(entries)


def _look_alike(pieces: list[Drawing], whole: Drawing) -> bool:
    """Whether the pieces, side by side, have the glyphs and the width of the whole."""
    glyphs = [glyph for piece in pieces for glyph in _GLYPH.findall(piece.svg)]
    change = abs(sum(piece.width for piece in pieces) - whole.width)
    return glyphs == _GLYPH.findall(whole.svg) and change < _SLACK_OF_A_CUT * len(pieces)
