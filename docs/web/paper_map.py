"""The map of the paper: which statement rests on which, coloured by its evidence."""

from collections.abc import Callable, Iterable
from html import escape
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

import layers
import stored
from histolib.cli.ledger import NUMBERED

STATEMENTS = [label for label in NUMBERED if not label.startswith(("Example", "Remark"))]
WIDE, NARROW = 780, 410  # the room on a laptop and on a phone

# The fill, the ink, the outline's dashes and the legend's words. Fills differ in lightness, and
# outlines in their dashes, so that hue is never needed.
_STYLES = {
    "every N": ("#14508c", "#fff", "none", "every N: for all sizes"),
    "symbolic": ("#6aaee0", "#111", "none", "symbolic, on finitely many sizes"),
    "exhaustive": ("#f5cf6b", "#111", "none", "exhaustive, on finitely many sizes"),
    "exact": ("#fff", "#111", "none", "exact, on finitely many sizes"),
    "high precision": ("#ccc", "#111", "7 3", "high precision, to a tolerance"),
    "double precision": ("#fff", "#111", "7 3", "double precision, to a tolerance"),
    "": ("#fff", "#111", "1 3", "no check"),
}
_BOX, _HEIGHT, _ROW, _GAP, _TIP = 104, 28, 64, 12, 7


class _Panel(NamedTuple):
    width: int
    height: int
    drawing: str


def graph(cells: Iterable[Any]) -> nx.DiGraph:
    """Return the statements, with an arrow to each from those that its proof uses."""
    found = nx.DiGraph()
    found.add_nodes_from(STATEMENTS)
    for cell in cells:
        for label, used in stored.rests_on(cell).items():
            if not isinstance(used, list):
                raise ValueError(f"a cell's rests_on needs a list for {label}, not {used!r}")
            if unknown := [name for name in (label, *used) if name not in STATEMENTS]:
                raise ValueError(
                    f"a cell's rests_on for {label} names {unknown[0]!r}, which is no theorem, "
                    "proposition, lemma or corollary of the paper"
                )
            found.add_edges_from((name, label) for name in used)
    if not nx.is_directed_acyclic_graph(found):
        circle = [a for a, _ in nx.find_cycle(found)]
        raise ValueError(f"the cells' rests_on form a cycle: {' → '.join([*circle, circle[0]])}")
    return found


def svg(
    statements: nx.DiGraph,
    kind: Callable[[str], str],
    room: int = WIDE,
    links: dict[str, tuple[str, str]] | None = None,
) -> str:
    """Draw the map, given each statement's kind of evidence.

    With `links`, an address and a few words for each statement, it is a part of a web page, and
    takes that page's ink and ground. Otherwise it is a file, with a white ground of its own.
    """
    if unknown := sorted({*map(kind, statements)} - {*_STYLES}):
        raise ValueError(f"paper_map.py has no colour for the evidence {unknown[0]!r}")
    panels = []
    for part in nx.weakly_connected_components(statements):
        own = statements.copy()  # a subgraph would list its nodes in the set's order
        own.remove_nodes_from({*statements} - part)
        panels.append(_part(own, kind, links or {}))
    width, height, drawing = _packed([*panels, _legend({*map(kind, statements)})], room)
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
    width, y, drawing = max(map(span, lines)), _GAP, ""
    for line in lines:
        x = (width - span(line)) // 2 + _GAP
        for panel in line:
            drawing += f'<g transform="translate({x} {y})">\n{panel.drawing}</g>\n'
            x += panel.width + _GAP
        y += max(panel.height for panel in line) + 2 * _GAP
    return _Panel(width, y - _GAP, drawing)


def _part(
    statements: nx.DiGraph, kind: Callable[[str], str], links: dict[str, tuple[str, str]]
) -> _Panel:
    """Draw statements that hang together."""
    width, places, routes = layers.arrange(statements, _BOX + _GAP, _GAP + 4)
    drawing = ""
    for label, (x, row) in places.items():
        # Each arrow has its own point on the box, in the order in which they arrive.
        arriving = sorted((r for (_, b), r in routes.items() if b == label), key=lambda r: r[-2])
        for i, route in enumerate(arriving):
            shift = (2 * i + 1 - len(arriving)) * min(10, _BOX // 2 // len(arriving))
            drawing += _arrow([*route[:-1], (x + shift, row)])
        node = _box(x - _BOX // 2, row * _ROW, _BOX, kind(label)) + (
            f'<text x="{x}" y="{row * _ROW + 19}" text-anchor="middle" '
            f'fill="{_STYLES[kind(label)][1]}">{label}</text>'
        )
        if label in links:
            address, words = map(escape, links[label])
            node = f'<a href="{address}"><title>{label}: {words}</title>{node}</a>'
        drawing += node + "\n"
    return _Panel(width, max(row for _, row in places.values()) * _ROW + _HEIGHT, drawing)


def _box(x: int, y: int, width: int, kind: str, height: int = _HEIGHT) -> str:
    fill, _, dashes, _ = _STYLES[kind]
    return (
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="5" fill="{fill}" '
        f'stroke="#777" stroke-width="1.5" stroke-dasharray="{dashes}"/>'
    )


def _arrow(route: list[layers.Point]) -> str:
    """Draw an arrow that bends only between the rows."""
    path = f"M{route[0][0]} {route[0][1] * _ROW + _HEIGHT}"
    for (x, row), (to, _) in pairwise(route):
        top, end = row * _ROW + _HEIGHT, (row + 1) * _ROW - _TIP
        middle = (top + end) // 2
        path += f"V{top}C{x} {middle} {to} {middle} {to} {end}"
    return (
        f'<path d="{path}" fill="none" stroke="currentColor" stroke-width="1.2"/>'
        f'<path d="M{to - 4} {end - 1}h8l-4 {_TIP}z"/>\n'
    )


def _legend(kinds: set[str]) -> _Panel:
    """Explain the arrow, and those colours that occur."""
    keys = [('<text y="14">A → B</text>', "The proof of B uses A")]
    keys += [(_box(0, 1, 38, k, 16), style[-1]) for k, style in _STYLES.items() if k in kinds]
    drawing = "".join(
        f'<g transform="translate({2 * _GAP} {22 * i})">{key}'
        f'<text x="54" y="14">{words}</text></g>\n'
        for i, (key, words) in enumerate(keys)
    )
    return _Panel(320, 22 * len(keys), drawing)
