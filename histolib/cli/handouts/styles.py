"""The part of CSS that carries meaning on paper: emphasis, colour, alignment and hiding."""

import re
from contextlib import suppress
from typing import Any

from matplotlib.colors import to_hex, to_rgba

from .markdown import Node


def apply_sheets(tree: Node) -> None:
    """Copy the rules of each style sheet to the elements that they select, as a styler needs."""
    from soupsieve import SelectorSyntaxError

    for sheet in tree.find_all("style"):
        text = re.sub(r"/\*.*?\*/|@[^{};]*\{(?:[^{}]*\{[^{}]*\})*\s*\}", "", sheet.text, flags=re.S)
        for selector, body in reversed(re.findall(r"([^{}]+)\{([^{}]*)\}", text)):
            with suppress(SelectorSyntaxError, NotImplementedError):
                for element in tree.select(selector):
                    element["style"] = f"{body};{element.get('style', '')}"


def of(element: Node) -> dict[str, str]:
    """Return an element's properties, with the old attributes that mean the same."""
    old = {"color": "color", "bgcolor": "background", "align": "text-align", "width": "width"}
    style = {name: element[key].lower() for key, name in old.items() if element.get(key)}
    for name, value in re.findall(r"([\w-]+)\s*:\s*([^;!]+)", element.get("style", "").lower()):
        style[name.replace("background-color", "background")] = value.strip()
    return style


def is_hidden(element: Node) -> bool:
    """Whether a browser would show nothing of the element."""
    style = of(element)
    unseen = style.get("display") == "none" or style.get("visibility") == "hidden"
    return unseen or element.has_attr("hidden")


def colour(value: str, lightest: float = 1) -> str | None:
    """Return a CSS colour in Typst, unless it is unknown, clear, or lighter than a limit."""
    numbers = re.findall(r"[^,\s/)]+", value.partition("(")[2] if value.startswith("rgb") else "")
    try:
        own: Any = [float(number) / scale for number, scale in zip(numbers, (255, 255, 255, 1))]
        rgba = to_rgba(own or value)
    except ValueError:
        return None
    light = 0.3 * rgba[0] + 0.59 * rgba[1] + 0.11 * rgba[2]
    return f'rgb("{to_hex(rgba, keep_alpha=True)}")' if rgba[3] and light <= lightest else None
