"""Print a code cell's outputs, in the form that JupyterLab would choose."""

import json
import re
from typing import Any

from ..files import Problem
from . import markdown, pictures, roles
from .elements import Writer
from .pictures import string

_KNOWN = ("text/plain", "text/html", "text/markdown", "text/latex", "application/json")
_REMEDY = "show a still picture or a table, or tag the cell notebook-only"


def markup(cell: Any, writer: Writer) -> str:
    """Return the markup for a code cell and its outputs, as its tags ask."""
    only_pictures, shown = roles.tagged(cell, "picture-only"), cell.get("outputs", [])
    for output in shown:
        if output.output_type == "error" and not roles.tagged(cell, "raises-exception"):
            raise Problem(f"its stored output is a {output.ename}; mend the cell and rerun it")
    body = "".join((_picture if only_pictures else _output)(output, writer) for output in shown)
    if not (only_pictures or roles.tagged(cell, "output-only")):
        return f"#code({string(cell.source.expandtabs(4).strip(chr(10)))});{body}"
    if not body and cell.execution_count is not None and (only_pictures or not shown):
        raise Problem("its tag hides the code, but it shows nothing; rerun it or untag it")
    return body


def _text(text: str) -> str:
    """Print text as a terminal would: apply carriage returns, backspaces and tabs, not colours."""
    lines = []
    for written in re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", text).split("\n"):
        line = ""
        for part in written.split("\r"):
            while "\b" in part:
                part = re.sub("^\b|[^\b]\b", "", part)
            line = part + line[len(part) :]
        lines.append(line.expandtabs())
    return f"#output({string(text)});" if (text := "\n".join(lines).strip("\n")) else ""


def _picture(output: Any, writer: Writer) -> str:
    """Return the markup for an output's picture, or "" if it has none."""
    if not (content := pictures.from_bundle(output.get("data", {}))):
        return ""
    metadata = output.get("metadata", {})
    caption = metadata.get("histolib", {}).get("caption", "")
    given = (m["width"] for m in metadata.values() if isinstance(m, dict) and "width" in m)
    arguments = pictures.store(content, writer.work, "86%" if caption else str(next(given, "")))
    return f"#picture({arguments}, {string(caption)});"


def _output(output: Any, writer: Writer) -> str:
    """Return the markup for any output, or refuse one that needs a browser."""
    if output.output_type in ("stream", "error"):
        return _text(output.text if "text" in output else f"{output.ename}: {output.evalue}")
    data, still = output.data, _picture(output, writer)
    plain = data.get("text/plain", "")
    if "text/html" in data and "check" not in output.get("metadata", {}).get("histolib", {}):
        tree = markdown.from_html(data["text/html"])
        try:
            body, tags = writer.write(tree), {tag.name for tag in tree.find_all()}
            if body and ("script" not in tags or re.search(r'#"|picture|#code|tex\(', body)):
                return body
            # Beside a style sheet, and with nothing to draw in, a script is a part of the style.
            if "script" in tags and not {"script"} < tags <= {"script", "style", "link", "meta"}:
                raise Problem(f"its output is drawn by a script, and cannot be printed; {_REMEDY}")
            plain = ""
        except Problem:
            # The text of an array or a model says the same; the name of an object does not.
            if not still and "\n" not in plain.strip():
                raise
            return still or _text(plain)
    if "text/markdown" in data:
        return writer.write(markdown.from_markdown(data["text/markdown"]))
    if "text/latex" in data:
        return f"#part[{writer.write(markdown.from_latex(data['text/latex']))}];"
    if still:
        return still
    if unknown := [kind for kind in data if kind not in _KNOWN]:
        raise Problem(f"its output, of the type {unknown[0]}, cannot be printed; {_REMEDY}")
    if "application/json" in data:
        return _text(json.dumps(data["application/json"], indent=1, ensure_ascii=False))
    return _text(plain)
