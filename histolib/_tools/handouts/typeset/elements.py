"""Turn a tree of HTML into Typst. An element with no rule here is refused, and never dropped."""

import re
from pathlib import Path
from urllib.parse import unquote

from bs4.element import PageElement, Tag

from ...notebook.messages import Problem
from . import blocks, lists, markup, pictures, pieces, styles, svg, tables
from .blocks import Block
from .markdown import attribute, classes, is_text
from .maths import Maths
from .pieces import CODE, HEADING_LEVELS, Piece

# Elements within a line, and the function of Typst or of handout.typ that prints each.
_INLINE = {
    **dict.fromkeys(("b", "strong"), "strong"),
    **dict.fromkeys(("i", "em", "cite", "var", "dfn"), "emph"),
    **dict.fromkeys(("s", "del", "strike"), "strike"),
    **dict.fromkeys(("u", "ins"), "underline"),
    **dict.fromkeys(CODE, "typewriter"),
    "sup": "super",
    "sub": "sub",
    "mark": "highlight",
    "small": "smaller",
    "q": "quote",
}
_PLAIN_INLINE = "span", "font", "abbr", "big", "label", "time", "nobr", "wbr", "button"
_BLOCKS = {
    **{name: f"heading(level: {level})" for name, level in HEADING_LEVELS.items()},
    **dict.fromkeys(("summary", "dt", "legend"), "lead"),
    **dict.fromkeys(("p", "div", "details", "section", "article", "aside", "main", "nav"), "part"),
    **dict.fromkeys(("header", "footer", "figure", "figcaption", "dl", "address", "li"), "part"),
    **dict.fromkeys(("body", "fieldset", "caption"), "part"),
    "blockquote": "statement",
    "center": "align(center)",
    "dd": "pad(left: 1.5em)",
}
_OTHER_BLOCKS = "table", "td", "th", "ul", "ol", "pre", "hr"  # these have a layout of their own
_UNSEEN = "style", "script", "meta", "link", "title", "colgroup", "template"
_LOST_IN_PRE = ["sup", "sub", "s", "del", "img", "table"]
_FRAMED_CLASSES = "alert", "admonition"

_SPACES = re.compile(r"[ \t\r\n\f]+")  # those that HTML joins into one
_OUTSIDE = re.compile(r"(https?|ftp)://|mailto:", re.IGNORECASE)


class Writer:
    """Writes the trees of one cell as Typst markup.

    Parameters
    ----------
    folder : Path
        Where the notebook lies, and with it the pictures that it names.
    work : Path
        Where Typst runs.
    maths : Maths
    attachments : dict
        The pictures that were pasted into the cell.

    Attributes
    ----------
    notes : list of str
        What is printed otherwise than Jupyter shows it.
    """

    def __init__(
        self, folder: Path, work: Path, maths: Maths, attachments: pictures.Attachments
    ) -> None:
        self.notes: list[str] = []
        self._work = work
        self._folder = folder
        self._maths = maths
        self._attachments = attachments
        self._troubles: list[str] = []
        self._is_prose = True

    def write(self, tree: Tag, is_prose: bool = False) -> list[Block]:
        """Return a whole tree's blocks, or raise with all its troubles. Prose gets curly quotes."""
        styles.apply_sheets(tree)
        self._troubles = []
        self._is_prose = is_prose
        written = [blocks.paragraph(block) for block in self._blocks(tree)]
        if self._troubles:
            raise Problem(*dict.fromkeys(self._troubles))
        return written

    def children(self, element: Tag) -> str:
        """Return the markup for what an element holds, without the spaces around it."""
        return blocks.join(self._blocks(element))

    def store(self, content: bytes, css_width: str) -> pictures.Stored:
        """Put a picture where Typst finds it, and note what it would lose there."""
        if pictures.is_svg(content):
            self.notes += svg.losses(content, self._work)
        return pictures.store(content, self._work, css_width)

    def _blocks(self, element: Tag) -> list[Block]:
        """Divide what an element holds. A displayed formula divides a paragraph too."""
        found = []
        line: list[Piece] = []  # those since the last block
        for child in element.children:
            if isinstance(child, Tag) and child.name in ("p", "details") and not child.attrs:
                # It adds no look of its own, so its last words can stay with what follows it.
                new = [blocks.paragraph(block) for block in self._blocks(child)]
            else:
                body = self._node(child)
                if not (isinstance(child, Tag) and _takes_whole_lines(child, body)):
                    line.append(Piece(child, body))
                    continue
                new = pieces.alone(child, body)
            found += pieces.in_line(line) + new
            line = []
        return found + pieces.in_line(line)

    def _inside(self, element: Tag) -> str:
        return "".join(self._node(child) for child in element.children)

    def _contents(self, element: Tag) -> str:
        """Return the markup for an item of a list or a cell of a table."""
        return _styled(element, self.children(element))

    def _node(self, node: PageElement) -> str:
        if is_text(node):
            curls_quotes = self._is_prose and not node.find_parent(CODE)
            return _text(str(node), curls_quotes)
        if not isinstance(node, Tag):  # a comment or a declaration
            return ""
        if node.name in _UNSEEN or styles.is_hidden(node):
            return ""
        try:
            return _styled(node, self._element(node))
        except Problem as problem:
            self._troubles.append(str(problem))
            return ""

    def _element(self, element: Tag) -> str:
        match element.name:
            case "tex":
                return self._maths.formula(element.text, element["kind"] == "display")
            case "br":
                return "#linebreak();"
            case "hr":
                return "#rule();"
            case "pre":
                return _preformatted(element)
            case "img" | "svg":
                return self._picture(element)
            case "ul" | "ol":
                return lists.write(element, self._contents, self._node)
            case "table":
                return tables.write(element, self._contents)
            case "input" if attribute(element, "type") == "checkbox":
                return markup.plain("[x]" if element.has_attr("checked") else "[ ]")
            case "a":
                return _link(element, self._inside(element))
        if element.name in _BLOCKS:
            return _container(element, self.children(element))
        return _inline(element, self._inside(element))

    def _picture(self, element: Tag) -> str:
        if element.name == "svg":
            element["xmlns"] = "http://www.w3.org/2000/svg"
            content = str(element).encode()
        else:
            address = attribute(element, "src")
            if pictures.is_remote(address) and element.find_parent("a", href=True):
                self.notes.append(f"the picture {address} is on the web; its text stands for it")
                return _text(attribute(element, "alt"), self._is_prose)
            content = pictures.from_address(address, self._attachments, self._folder)
        picture = self.store(content, styles.of(element).get("width", ""))
        return f'#inset-picture("{picture.file}", {picture.width});'


def _takes_whole_lines(element: Tag, body: str) -> bool:
    is_block = element.name in _BLOCKS or element.name in _OTHER_BLOCKS
    return bool(body) and (is_block or pieces.is_displayed_formula(body))


def _text(text: str, curls_quotes: bool) -> str:
    """Print text. The spaces at its ends stay outside the string, so a line's end drops them."""
    text = _SPACES.sub(" ", text)
    before = " " if text.startswith(" ") else ""
    after = " " if text.endswith(" ") else ""
    words = text.strip(" ")
    if not words:
        return before
    body = markup.prose(words) if curls_quotes else markup.plain(words)
    return before + body + after


def _preformatted(element: Tag) -> str:
    if element.find(_LOST_IN_PRE):
        raise Problem("<pre> holds markup that would be lost; move that out of it")
    for line_break in element.find_all("br"):
        line_break.replace_with("\n")
    return markup.listing(element.text.expandtabs().rstrip())


def _link(element: Tag, body: str) -> str:
    """Print a link to the web with its address, unless its text is that address."""
    address = attribute(element, "href").strip()
    scheme = _OUTSIDE.match(address)
    if not scheme:  # a link within the project leads nowhere on paper
        return body
    if not body.strip() and not element.find("img"):  # a browser shows nothing of it
        return body
    bare = unquote(address[scheme.end() :]).rstrip("/")
    if bare not in unquote(element.text):
        shown = markup.wrap("typewriter", markup.plain(address.removeprefix("mailto:")))
        body = f"{body} {markup.plain('(')}{shown}{markup.plain(')')}" if body.strip() else shown
    return markup.wrap(f"link({markup.string(address)})", body)


def _container(element: Tag, body: str) -> str:
    """Print a block that only gives a form to what it holds."""
    is_framed = any(word.startswith(_FRAMED_CLASSES) for word in classes(element))
    return markup.wrap("statement" if is_framed else _BLOCKS[element.name], body)


def _inline(element: Tag, body: str) -> str:
    """Print an element that belongs within a line, unless its style sets it apart."""
    name = element.name
    if name in _INLINE:
        body = markup.wrap(_INLINE[name], body)
    elif name not in _PLAIN_INLINE:
        remedy = "use a picture, or tag it notebook-only; if it is text, write &lt;"
        raise Problem(f"<{name}> cannot be printed; {remedy}")
    layout = styles.display(element)
    if layout == "block":
        return markup.wrap("part", body)
    if layout == "inline-block" or name == "button":
        return f" {body} "
    return body


def _styled(element: Tag, body: str) -> str:
    """Wrap markup in the fonts, colours and alignment that its element asks for."""
    style = styles.of(element)
    functions = styles.lettering(style)
    fill = styles.fill(style)
    if element.name in _BLOCKS:
        if fill:
            functions.append(f"block(fill: {fill}, inset: 7pt, width: 100%)")
        if style.get("text-align") in ("center", "right"):
            functions.append(f"align({style['text-align']})")
    elif fill and element.name not in _OTHER_BLOCKS:
        functions.append(f"highlight(fill: {fill})")
    for function in functions:
        body = markup.wrap(function, body)
    return body
