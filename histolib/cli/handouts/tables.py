"""Turn an HTML table into Typst, in several parts if it is far too wide for the page."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from . import styles
from .markdown import Node

_MOST_LETTERS = 125  # across the page, in the smallest type that we allow


class _Cell(NamedTuple):
    row: int
    column: int
    rows: int
    columns: int
    node: Node


def _cells(rows: list[Node]) -> Iterator[_Cell]:
    taken: set[tuple[int, int]] = set()
    for y, row in enumerate(rows):
        x = 0
        for node in row.find_all(["td", "th"], recursive=False):
            if styles.is_hidden(node):
                continue
            while (y, x) in taken:
                x += 1
            spans = (node.get(name, "1").strip() for name in ("rowspan", "colspan"))
            down, across = (max(1, int(span)) if span.isdigit() else 1 for span in spans)
            down = min(down, len(rows) - y)
            taken |= {(y + i, x + j) for i in range(down) for j in range(across)}
            yield _Cell(y, x, down, across, node)


def _parts(cells: list[_Cell]) -> list[list[int]]:
    """Share the columns out. Each part repeats those that name the rows."""
    count = max(cell.column + cell.columns for cell in cells)
    letters = [2] * count
    for cell in cells:
        longest = max(map(len, cell.node.text.split()), default=0) // cell.columns
        letters[cell.column] = max(letters[cell.column], min(longest, 30) + 2)
    if sum(letters) <= _MOST_LETTERS:
        return [list(range(count))]
    names = min((cell.column for cell in cells if cell.node.name == "td"), default=0)
    parts = [list(range(min(max(names, 1), 3)))]
    first = parts[0][:]
    for column in range(len(first), count):
        if sum(letters[i] for i in parts[-1]) + letters[column] > 0.8 * _MOST_LETTERS:
            parts.append(first[:])
        parts[-1].append(column)
    return parts


def _words(node: Node, body: str) -> str:
    """List what cannot be broken across lines: the longest words, and the formulas."""
    texts = " ".join(re.findall(r'#"((?:[^"\\]|\\.)*)"', body)).split()
    words = [f'strong("{word}")' for word in sorted(texts, key=len)[-3:] if len(word) < 45]
    if node.find(["tex", "img", "table", "pre"]) and len(texts) < 4:
        return f"[{body}],"
    widths = [f"box(width: {em}em)" for em in re.findall(r'tex\("\w+.svg", ([\d.]+)', body)]
    return "".join(f"{word}," for word in [*words, *widths])


def table(node: Node, inside: Callable[[Node], str], styled: Callable[[Node, str], str]) -> str:
    """Return the markup of a table, given the ways to write and to style a cell's contents."""
    rows = [r for r in node("tr") if r.find_parent("table") is node and not styles.is_hidden(r)]
    caption = node.find("caption", recursive=False)
    markup = f"#lead[{inside(caption)}];" if caption else ""
    if not (cells := list(_cells(rows))):
        return markup
    head = min((cell.row for cell in cells if cell.node.name == "td"), default=0)
    of_numbers = "dataframe" in node.get("class", []) or node.get("id", "").startswith("T_")
    bodies = [styled(cell.node, inside(cell.node)) for cell in cells]
    for part in _parts(cells):
        entries = []
        for cell, body in zip(cells, bodies):
            if own := [i for i, c in enumerate(part) if 0 <= c - cell.column < cell.columns]:
                style = styles.of(rows[cell.row]) | styles.of(cell.node)
                side = style.get("text-align", "right" * of_numbers)
                fill = styles.colour(style.get("background", "")) or "none"
                entries.append(
                    f"(x: {own[0]}, y: {cell.row}, colspan: {len(own)}, rowspan: {cell.rows}, "
                    f"align: {side if side in ('center', 'right') else 'left'}, fill: {fill}, "
                    f"words: ({_words(cell.node, body)}), "
                    f"body: {'strong' * (cell.node.name == 'th')}[{body}]),"
                )
        markup += f"#fitted-table({len(part)}, {head}, ({''.join(entries)}));"
    return markup
