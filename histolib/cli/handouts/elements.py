"""Turn a tree of HTML into Typst. An element with no rule here is refused, and never dropped."""

import re
from pathlib import Path
from typing import Any

from ..files import Problem
from . import pictures, styles, tables
from .markdown import Node
from .maths import Maths
from .pictures import string

_INLINE = {
    **dict.fromkeys(("b", "strong"), "strong"),
    **dict.fromkeys(("i", "em", "cite", "var", "dfn"), "emph"),
    **dict.fromkeys(("s", "del", "strike"), "strike"),
    **dict.fromkeys(("u", "ins"), "underline"),
    **dict.fromkeys(("code", "tt", "kbd", "samp"), "typewriter"),
    **{"sup": "super", "sub": "sub", "mark": "highlight", "small": "smaller", "q": "quote"},
    **dict.fromkeys(("span", "font", "abbr", "big", "label", "time", "nobr", "wbr", "button"), ""),
}
_BLOCKS = {
    **{f"h{level}": f"heading(level: {level})" for level in range(1, 7)},
    **{"blockquote": "statement", "center": "align(center)", "dd": "pad(left: 1.5em)"},
    **dict.fromkeys(("summary", "dt", "legend"), "lead"),
    **dict.fromkeys(("p", "div", "details", "section", "article", "aside", "main", "nav"), "part"),
    **dict.fromkeys(("header", "footer", "figure", "figcaption", "dl", "address", "li"), "part"),
    **dict.fromkeys(("body", "fieldset", "caption"), "part"),
}
_UNSEEN = ("style", "script", "meta", "link", "title", "colgroup", "template")


class Writer:
    """Writes the trees of one notebook as Typst markup."""

    def __init__(self, folder: Path, work: Path, maths: Maths) -> None:
        self.folder, self.work, self.maths, self._troubles = folder, work, maths, list[str]()
        self.attachments: dict[str, Any] = {}

    def write(self, tree: Node) -> str:
        """Return the markup for a whole tree, or raise with all its troubles."""
        styles.apply_sheets(tree)
        self._troubles.clear()
        body = self.children(tree)
        if self._troubles:
            raise Problem(*dict.fromkeys(self._troubles))
        return body

    def children(self, element: Node) -> str:
        """Return the markup for what an element holds."""
        return "".join(map(self._node, element.children)).strip()

    def _node(self, node: Node) -> str:
        if node.name is None:
            if type(node).__name__ != "NavigableString":  # a comment or a declaration
                return ""
            # Spaces stay outside the string, so that Typst drops those at the end of a line.
            text = re.sub(r"[ \t\r\n\f]+", " ", node)
            word = f"#{string(text.strip(' '))};" if text.strip(" ") else ""
            return " " * text.startswith(" ") + word + " " * text.endswith(" ")
        if node.name in _UNSEEN or styles.is_hidden(node):
            return ""
        try:
            return self.styled(node, self._element(node))
        except Problem as problem:
            self._troubles.append(str(problem))
            return ""

    def _element(self, node: Node) -> str:
        name = node.name
        if name == "tex":
            return self.maths.formula(node.text, node["kind"] == "display")
        if name in ("br", "hr"):
            return "#linebreak();" if name == "br" else "#rule();"
        if name == "pre":
            for line_break in node.find_all("br"):
                line_break.replace_with("\n")
            if node.find(["sup", "sub", "s", "del", "img", "table"]):
                raise Problem("<pre> holds markup that would be lost; move that out of it")
            return f"#code({string(node.text.expandtabs().rstrip().lstrip(chr(10)))});"
        if name in ("img", "svg"):
            return self._picture(node)
        if name in ("ul", "ol"):
            return self._list(node)
        if name == "table":
            return tables.table(node, self.children, self.styled)
        if name == "input" and node.get("type") == "checkbox":
            return f"#{string('[x]' if node.has_attr('checked') else '[ ]')};"
        body = "".join(map(self._node, node.children))
        if name == "a":  # a link within the project leads nowhere on paper
            outside = re.match(r"https?:|mailto:", node.get("href", ""))
            return f"#link({string(node['href'])})[{body}];" if outside else body
        if name in _INLINE:
            return f"#{_INLINE[name]}[{body}];" if _INLINE[name] else body
        if name not in _BLOCKS:
            remedy = "use a picture, or tag it notebook-only; if it is text, write &lt;"
            raise Problem(f"<{name}> cannot be printed; {remedy}")
        introduces = name == "p" and node.text.rstrip().endswith(":") and "#shown" not in body
        framed = any(word.startswith(("alert", "admonition")) for word in node.get("class", []))
        kind = "statement" if framed else "introduction" if introduces else _BLOCKS[name]
        return f"#{kind}[{body.strip()}];"

    def styled(self, node: Node, body: str) -> str:
        """Wrap markup in the fonts, colours and alignment that its element asks for."""
        style = styles.of(node)
        inline = node.name not in (*_BLOCKS, "table", "ul", "ol", "pre", "td", "th")
        fill = styles.colour(style.get("background", ""))
        ink = styles.colour(style.get("color", ""), 1 if fill else 0.75)
        decoration, side = style.get("text-decoration", ""), style.get("text-align")
        for wanted, function in (
            (style.get("font-weight") in ("bold", "bolder", "600", "700", "800", "900"), "strong"),
            (style.get("font-style") in ("italic", "oblique"), "emph"),
            ("line-through" in decoration, "strike"),
            ("underline" in decoration, "underline"),
            (style.get("vertical-align") in ("super", "sub"), style.get("vertical-align")),
            (ink, f"text(fill: {ink})"),
            (fill and inline, f"highlight(fill: {fill})"),
            (fill and node.name in _BLOCKS, f"block(fill: {fill}, inset: 7pt, width: 100%)"),
            (side in ("center", "right") and node.name in _BLOCKS, f"align({side})"),
        ):
            body = f"#{function}[{body}];" if wanted else body
        return body

    def _picture(self, node: Node) -> str:
        if node.name == "svg":
            node["xmlns"] = "http://www.w3.org/2000/svg"
            content = str(node).encode()
        else:
            content = pictures.from_address(node.get("src", ""), self.attachments, self.folder)
        arguments = pictures.store(content, self.work, styles.of(node).get("width", ""))
        return f"#inset-picture({arguments});"

    def _list(self, node: Node) -> str:
        items, function = list[str](), "enum" if node.name == "ol" else "list"
        for child in node.children:
            if child.name == "li" and not styles.is_hidden(child):
                number = child.get("value", "")
                own = f"({number})" if number.isdigit() and node.name == "ol" else "()"
                items.append(f"{function}.item{own}[{self.styled(child, self.children(child))}],")
            elif stray := self._node(child).strip():  # such as a list directly inside a list
                items[-1:] = [f"{items[-1][:-2]}{stray}],"] if items else [f"[{stray}],"]
        if node.name == "ul":
            return f"#list({''.join(items)});"
        start, kind = node.get("start", "1"), styles.of(node).get("list-style-type", "")
        if node.has_attr("reversed") or not start.isdigit():
            raise Problem("this list's numbers cannot be printed; give each item a value=")
        first = {"alpha": "a", "latin": "a", "roman": "i"}.get(kind[6:], node.get("type"))
        numbering = f"{first}." if first in ("a", "A", "i", "I") else "1."
        numbering = numbering.upper() if kind.startswith("upper") else numbering
        return f'#enum(start: {int(start)}, numbering: "{numbering}", {"".join(items)});'
