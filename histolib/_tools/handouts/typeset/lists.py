"""Turn an HTML list into Typst, with the numbers that a browser would give its items."""

from collections.abc import Callable
from dataclasses import dataclass

from bs4.element import PageElement, Tag

from ...notebook.messages import Problem
from . import styles
from .markdown import attribute

# The first number of a list, under the name that CSS has for such numbers.
_FIRST_NUMBERS = {
    "lower-alpha": "a",
    "lower-latin": "a",
    "lower-roman": "i",
    "upper-alpha": "A",
    "upper-latin": "A",
    "upper-roman": "I",
}


@dataclass
class _Item:
    body: str
    number: str = ""  # only where the item sets its own


def write(
    element: Tag, write_item: Callable[[Tag], str], write_other: Callable[[PageElement], str]
) -> str:
    """Return the markup of a <ul> or an <ol>, given the ways to write what it holds."""
    items: list[_Item] = []
    for child in element.children:
        if isinstance(child, Tag) and child.name == "li" and not styles.is_hidden(child):
            value = attribute(child, "value")
            items.append(_Item(write_item(child), value if value.isdigit() else ""))
            continue
        stray = write_other(child).strip()  # such as a list directly inside a list
        if stray and items:
            items[-1].body += stray
        elif stray:
            items.append(_Item(stray))

    if element.name == "ul":
        entries = "".join(f"list.item[{item.body}]," for item in items)
        return f"#list({entries});"
    entries = "".join(f"enum.item({item.number})[{item.body}]," for item in items)
    return f'#enum(start: {_start(element)}, numbering: "{_first_number(element)}.", {entries});'


def _start(element: Tag) -> int:
    start = attribute(element, "start", "1")
    if element.has_attr("reversed") or not start.isdigit():
        raise Problem("this list's numbers cannot be printed; give each item a value=")
    return int(start)


def _first_number(element: Tag) -> str:
    """Return "1", "a", "A", "i" or "I"."""
    name = styles.of(element).get("list-style-type", "")
    first = _FIRST_NUMBERS.get(name, attribute(element, "type"))
    return first if first in _FIRST_NUMBERS.values() else "1"
