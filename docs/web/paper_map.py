"""The map of the paper: which statement rests on which, coloured by its evidence."""

from collections.abc import Callable, Iterable
from html import escape
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
from nbformat import NotebookNode

from histolib._tools.reproduce.ledger import NUMBERED
from web import layers, stored

STATEMENTS = [label for label in NUMBERED if not label.startswith(("Example", "Remark"))]

# Lengths are in pixels.
WIDE = 780  # the room on a laptop
NARROW = 410  # and on a phone
_GAP = 12
_BOX_WIDTH = 104
_BOX_HEIGHT = 28
_BASELINE = 19  # of a box's text, below its top
_ROW_HEIGHT = 64  # from the top of one box to the top of the next
_PASSAGE_WIDTH = _GAP + 4  # for an arrow that passes between two boxes
_TIP_LENGTH = 7
_TIP_SPACING = 20  # at most, between two arrows that arrive at one box
_LEGEND_WIDTH = 320
_LEGEND_LINE_HEIGHT = 22


class Link(NamedTuple):
    """Where a statement's box leads, and the few words that show above the pointer."""

    address: str
    words: str


class _Style(NamedTuple):
    fill: str
    ink: str
    dashes: str  # of the outline
    legend: str


class _Panel(NamedTuple):
    width: int
    height: int
    drawing: str


# By the kind of evidence. Fills differ in lightness, and outlines in their dashes, so that hue is
# never needed.
_STYLES = {
    "every N": _Style("#14508c", "#fff", "none", "every N: for all sizes"),
    "symbolic": _Style("#6aaee0", "#111", "none", "symbolic, on finitely many sizes"),
    "exhaustive": _Style("#f5cf6b", "#111", "none", "exhaustive, on finitely many sizes"),
    "exact": _Style("#fff", "#111", "none", "exact, on finitely many sizes"),
    "high precision": _Style("#ccc", "#111", "7 3", "high precision, to a tolerance"),
    "double precision": _Style("#fff", "#111", "7 3", "double precision, to a tolerance"),
    "": _Style("#fff", "#111", "1 3", "no check"),
}


def graph(cells: Iterable[NotebookNode]) -> nx.DiGraph:
    """Return the statements, with an arrow to each from those that its proof uses.

    Raises
    ------
    ValueError
        If a cell's `rests_on` is malformed or names an unknown statement, or if there is a cycle.
    """
    statements = nx.DiGraph()
    statements.add_nodes_from(STATEMENTS)
    for cell in cells:
        for label, used in stored.rests_on(cell).items():
            _check_record(label, used)
            statements.add_edges_from((name, label) for name in used)
    if not nx.is_directed_acyclic_graph(statements):
        cycle = [tail for tail, _ in nx.find_cycle(statements)]
        raise ValueError(f"the cells' rests_on form a cycle: {' → '.join([*cycle, cycle[0]])}")
    return statements


def _check_record(label: str, used: object) -> None:
    if not isinstance(used, list):
        raise ValueError(f"a cell's rests_on needs a list for {label}, not {used!r}")
    for name in (label, *used):
        if name not in STATEMENTS:
            raise ValueError(
                f"a cell's rests_on for {label} names {name!r}, which is no theorem, "
                "proposition, lemma or corollary of the paper"
            )


def svg(
    statements: nx.DiGraph,
    kind: Callable[[str], str],
    room: int = WIDE,
    links: dict[str, Link] | None = None,
) -> str:
    """Draw the map.

    Parameters
    ----------
    statements : networkx.DiGraph
        As from `graph`.
    kind : callable
        Gives the kind of evidence for a statement's label, or "" if there is none.
    room : int, optional
        The width in pixels, up to which separate parts stand side by side.
    links : dict, optional
        A `Link` under each label. With these the map is a part of a web page, and takes that
        page's ink and ground. Otherwise it is a file, with a white ground of its own.

    Returns
    -------
    str
        An ``<svg>`` element.

    Raises
    ------
    ValueError
        If a kind of evidence has no colour.
    """
    kinds = {kind(label) for label in statements}
    unknown = kinds - set(_STYLES)
    if unknown:
        raise ValueError(f"paper_map.py has no colour for the evidence {min(unknown)!r}")

    panels = []
    for labels in nx.weakly_connected_components(statements):
        part = statements.copy()  # a subgraph would list its nodes in the set's order
        part.remove_nodes_from(set(statements) - labels)
        panels.append(_part(part, kind, links or {}))
    panels.append(_legend(kinds))

    width, height, drawing = _packed(panels, room)
    ground = "" if links else '<rect width="100%" height="100%" rx="6" fill="#fff"/>\n'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="14" '
        f'fill="currentColor" role="group" aria-label="A map of the paper">\n'
        f"{ground}{drawing}</svg>\n"
    )


def _packed(panels: list[_Panel], room: int) -> _Panel:
    """Set panels side by side, in centred lines that fit the room."""

    def span(line: list[_Panel]) -> int:
        return sum(panel.width + _GAP for panel in line) + _GAP

    lines: list[list[_Panel]] = []
    for panel in panels:
        if not lines or span([*lines[-1], panel]) > room:
            lines.append([])
        lines[-1].append(panel)

    width = max(span(line) for line in lines)
    drawing = ""
    y = _GAP
    for line in lines:
        x = (width - span(line)) // 2 + _GAP
        for panel in line:
            drawing += f'<g transform="translate({x} {y})">\n{panel.drawing}</g>\n'
            x += panel.width + _GAP
        y += max(panel.height for panel in line) + 2 * _GAP
    return _Panel(width, y - _GAP, drawing)


def _part(statements: nx.DiGraph, kind: Callable[[str], str], links: dict[str, Link]) -> _Panel:
    """Draw statements that hang together."""
    width, places, routes = layers.arrange(statements, _BOX_WIDTH + _GAP, _PASSAGE_WIDTH)
    drawing = ""
    for label, place in places.items():
        arriving = [route for (_, head), route in routes.items() if head == label]
        drawing += _arrows_into_one_box(arriving)
        drawing += _statement(label, place, _STYLES[kind(label)], links.get(label)) + "\n"
    last_row = max(place.row for place in places.values())
    return _Panel(width, last_row * _ROW_HEIGHT + _BOX_HEIGHT, drawing)


def _statement(label: str, place: layers.Point, style: _Style, link: Link | None) -> str:
    top = place.row * _ROW_HEIGHT
    drawing = _box(place.x - _BOX_WIDTH // 2, top, _BOX_WIDTH, _BOX_HEIGHT, style)
    drawing += (
        f'<text x="{place.x}" y="{top + _BASELINE}" text-anchor="middle" '
        f'fill="{style.ink}">{label}</text>'
    )
    if link is None:
        return drawing
    title = f"<title>{label}: {escape(link.words)}</title>"
    return f'<a href="{escape(link.address)}">{title}{drawing}</a>'


def _box(x: int, y: int, width: int, height: int, style: _Style) -> str:
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="5" fill="{style.fill}" '
        f'stroke="#777" stroke-width="1.5" stroke-dasharray="{style.dashes}"/>'
    )


def _arrows_into_one_box(routes: list[list[layers.Point]]) -> str:
    """Give each arrow its own point on the box, in the order in which they leave the row above."""
    if not routes:
        return ""
    count = len(routes)
    half_spacing = min(_TIP_SPACING, _BOX_WIDTH // count) // 2
    drawing = ""
    for i, route in enumerate(sorted(routes, key=lambda route: route[-2].x)):
        *approach, box = route
        shift = (2 * i + 1 - count) * half_spacing  # symmetric about the box's middle
        drawing += _arrow([*approach, layers.Point(box.x + shift, box.row)])
    return drawing


def _arrow(route: list[layers.Point]) -> str:
    """Draw an arrow that bends only between the rows."""
    start, tip = route[0], route[-1]
    path = f"M{start.x} {start.row * _ROW_HEIGHT + _BOX_HEIGHT}"
    for upper, lower in pairwise(route):
        top = upper.row * _ROW_HEIGHT + _BOX_HEIGHT
        bottom = lower.row * _ROW_HEIGHT - _TIP_LENGTH
        middle = (top + bottom) // 2
        # Straight down past the upper row (V), and then an S-shaped curve to the lower (C).
        path += f"V{top}C{upper.x} {middle} {lower.x} {middle} {lower.x} {bottom}"
    tip_top = tip.row * _ROW_HEIGHT - _TIP_LENGTH - 1  # it overlaps the line by a pixel
    return (
        f'<path d="{path}" fill="none" stroke="currentColor" stroke-width="1.2"/>'
        f'<path d="M{tip.x - 4} {tip_top}h8l-4 {_TIP_LENGTH}z"/>\n'  # a triangle, 8 pixels wide
    )


def _legend(kinds: set[str]) -> _Panel:
    """Explain the arrow, and those colours that occur."""
    lines = [('<text y="14">A → B</text>', "The proof of B uses A")]
    for kind, style in _STYLES.items():
        if kind in kinds:
            lines.append((_box(x=0, y=1, width=38, height=16, style=style), style.legend))
    drawing = ""
    for i, (sample, words) in enumerate(lines):
        drawing += (
            f'<g transform="translate({2 * _GAP} {_LEGEND_LINE_HEIGHT * i})">{sample}'
            f'<text x="54" y="14">{words}</text></g>\n'
        )
    return _Panel(_LEGEND_WIDTH, _LEGEND_LINE_HEIGHT * len(lines), drawing)
