"""Print a code cell's outputs, in the form that JupyterLab would choose."""

import json
import re

from ...notebook.messages import Problem
from ...notebook.queries import Cell, Output, joined, record_of, results, tagged
from . import blocks, markdown, markup, pictures
from .blocks import Block
from .elements import Writer

_TEXT_TYPES = "text/plain", "text/html", "text/markdown", "text/latex", "application/json"
_REMEDY = "show a still picture or a table, or tag the cell notebook-only"
_FIGURE_WIDTH = "86%"  # of a picture that has a caption

_TERMINAL_CODE = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]")  # as in "\x1b[31m", which turns text red
_ERASED = re.compile("^\b|[^\b]\b")  # a backspace, with the character before it
_PRINTS_SOMETHING = re.compile(r'#"|picture|#code|tex\(')  # markup that is more than empty frames
_STYLE_ELEMENTS = {"style", "link", "meta"}


def code_cell(cell: Cell, writer: Writer) -> list[Block]:
    """Return a cell's code and its results, as its tags ask."""
    outputs = joined(results(cell))
    for output in outputs:
        if output.output_type == "error" and not tagged(cell, "raises-exception"):
            raise Problem(f"its stored output is a {output.ename}; mend the cell and rerun it")

    only_pictures = tagged(cell, "picture-only")
    write = _picture if only_pictures else _output
    bodies = [write(output, writer) for output in outputs]
    shown = [Block(body, "display") for body in bodies if body]
    if not only_pictures and not tagged(cell, "output-only"):
        listing = markup.listing(cell.source, stays_with_next=bool(shown))
        return [Block(listing, "code"), *shown]

    shows_nothing = not shown if only_pictures else not outputs
    if shows_nothing and cell.get("execution_count") is not None:
        raise Problem("its tag hides the code, but it shows nothing; rerun it or untag it")
    return shown


def _output(output: Output, writer: Writer) -> str:
    """Return the markup for any output, or refuse one that needs a browser."""
    if output.output_type == "stream":
        return _text(output.text)
    if output.output_type == "error":
        return _text(f"{output.ename}: {output.evalue}")

    record = record_of(output)
    widget = record.get("stands_for_widget")
    if widget:
        writer.notes.append(f"its {widget} widget cannot be printed as it looks, and is only named")

    plain = output.data.get("text/plain", "")
    # The HTML of an exercise's check only folds its text.
    is_folded = "self_check" in record or record.get("check", "").startswith("Exercise")
    if "text/html" not in output.data or is_folded:
        return _other_than_html(output, writer, plain)
    try:
        body = _html(output.data["text/html"], writer)
    except Problem:
        picture = _picture(output, writer)
        # The text of an array or a model says the same; the name of an object does not.
        text_says_the_same = "\n" in plain.strip()
        if not (picture or text_says_the_same):
            raise
        return picture or _text(plain)
    return body or _other_than_html(output, writer, plain="")


def _html(html: str, writer: Writer) -> str:
    """Return the markup for HTML, which is "" if it only sets a style."""
    tree = markdown.from_html(html)
    body = blocks.join(writer.write(tree))
    names = {element.name for element in tree.find_all()}
    if "script" not in names or _PRINTS_SOMETHING.search(body):
        return body
    # Beside a style sheet, and with nothing to draw in, a script is a part of the style.
    others = names - {"script"}
    if others and others <= _STYLE_ELEMENTS:
        return ""
    raise Problem(f"its output is drawn by a script, and cannot be printed; {_REMEDY}")


def _other_than_html(output: Output, writer: Writer, plain: str) -> str:
    """Print the richest of an output's other forms, or failing those the text `plain`."""
    data = output.data
    if "text/markdown" in data:
        return blocks.join(writer.write(markdown.from_markdown(data["text/markdown"])))
    if "text/latex" in data:
        return blocks.join(writer.write(markdown.from_latex(data["text/latex"])))
    picture = _picture(output, writer)
    if picture:
        return picture
    for mime_type in data:
        if mime_type not in _TEXT_TYPES:
            raise Problem(f"its output, of the type {mime_type}, cannot be printed; {_REMEDY}")
    if "application/json" in data:
        return _text(json.dumps(data["application/json"], indent=1, ensure_ascii=False))
    return _text(plain)


def _picture(output: Output, writer: Writer) -> str:
    """Return the markup for an output's picture, or "" if it has none."""
    content = pictures.from_bundle(output.get("data", {}))
    if not content:
        return ""
    caption = record_of(output).get("caption")
    if not caption:
        picture = writer.store(content, _given_width(output))
        return f'#picture("{picture.file}", {picture.width}, none);'
    picture = writer.store(content, _FIGURE_WIDTH)
    sentence = markup.prose(caption.rstrip(".") + ".")
    return f'#picture("{picture.file}", {picture.width}, [{sentence}]);'


def _given_width(output: Output) -> str:
    """Return the width in metadata such as {"image/png": {"width": 300}}, or ""."""
    for entry in output.get("metadata", {}).values():
        if isinstance(entry, dict) and "width" in entry:
            return str(entry["width"])
    return ""


def _text(text: str) -> str:
    """Print text as a terminal would, but without its colours."""
    lines = [_as_displayed(line) for line in _TERMINAL_CODE.sub("", text).split("\n")]
    displayed = "\n".join(lines).strip("\n")
    return f"#output({markup.string(displayed)});" if displayed else ""


def _as_displayed(written: str) -> str:
    """Apply a line's carriage returns, backspaces and tabs."""
    line = ""
    for stretch in written.split("\r"):  # each overwrites the start of the line
        while "\b" in stretch:
            stretch = _ERASED.sub("", stretch)
        line = stretch + line[len(stretch) :]
    return line.expandtabs()
