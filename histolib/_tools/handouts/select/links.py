"""Keep a cell's pictures and links working when it moves to the student's notebook."""

import base64
import copy
import hashlib
import mimetypes
import os
import re
from collections.abc import Container
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from ...notebook import scan
from ...notebook.queries import Cell

# Exactly one of the named groups matches, and holds the address.
_ADDRESS = re.compile(
    r"""
      \]\( \s* < (?P<in_angles> [^>\n]+ ) >                        # [text](<my plot.png>)
    | \]\( \s* (?P<in_brackets> (?: [^\s()] | \([^\s()]*\) )+ )    # [text](plot(2).png)
    | ^\ {0,3} \[ [^\]\n^]+ \]: \s* (?P<defined> \S+ )             # [name]: plot.png
    | <\w [^>]*? \s (?:src|href) \s*=\s*                           # <img src="plot.png">
      (?: "(?P<double_quoted>[^"]*)" | '(?P<single_quoted>[^']*)' | (?P<unquoted>[^\s>]+) )
    """,
    re.VERBOSE | re.MULTILINE | re.IGNORECASE,
)
_WORKS_FROM_ANYWHERE = re.compile(
    r"""
      [a-zA-Z][\w+.-]* :    # https://example.org, attachment:plot.png
    | [\#/]                 # #Summary, /data/rain.csv
    | $
    """,
    re.VERBOSE,
)
_ENDS_IN_A_LINK = re.compile(
    r"""
      (?<!!) \[ [^\[\]]* $    # [text     but not ![text
    | href \s*=\s* .? $       # <a href="
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LINK_TEXT = re.compile(r"\[[^\[\]]*\Z")
_NAME_LENGTH = 12  # of an attachment, in digits of its hash


def relinked(original: Cell, folder: Path, target: Path, linkable: Container[str]) -> Cell:
    """Return a copy of a cell, with its local pictures attached and its links led from `target`.

    A link to a fellow notebook whose stem is not in `linkable` becomes its plain text.
    """
    cell = copy.deepcopy(original)
    if cell.cell_type != "markdown":
        return cell
    markup = scan.masked(cell.source, "code", "inline", "display")
    for match in reversed(list(_ADDRESS.finditer(markup))):  # so that earlier positions stay true
        start, end = match.span(match.lastgroup or 0)
        address = cell.source[start:end]
        if _WORKS_FROM_ANYWHERE.match(address):
            continue
        is_html = match[0].startswith("<")
        before = markup[:start] if is_html else markup[: match.start()]
        if _is_picture(address, folder) and not _ENDS_IN_A_LINK.search(before):
            address = _attach(address, folder, cell)
        elif _is_fellow(address, folder) and _file(address, folder).stem not in linkable:
            opening = _LINK_TEXT.search(before) if match[0].startswith("]") else None
            if opening:
                closing = markup.find(")", end) + 1
                text = cell.source[opening.start() + 1 : match.start()]
                cell.source = cell.source[: opening.start()] + text + cell.source[closing:]
                continue
            address = "#"
        else:
            address = _seen_from(target, address, folder)
        cell.source = cell.source[:start] + address + cell.source[end:]
    return cell


def _file(address: str, folder: Path) -> Path:
    return folder / unquote(urlsplit(address).path)


def _mime_type(address: str) -> str:
    return mimetypes.guess_type(urlsplit(address).path)[0] or ""


def _is_picture(address: str, folder: Path) -> bool:
    return _mime_type(address).startswith("image/") and _file(address, folder).is_file()


def _is_fellow(address: str, folder: Path) -> bool:
    path = _file(address, folder)
    return path.suffix == ".ipynb" and path.resolve().parent == folder.resolve()


def _attach(address: str, folder: Path, cell: Cell) -> str:
    """Put a picture into the cell, and return its new address."""
    path = _file(address, folder)
    content = path.read_bytes()
    name = hashlib.sha256(content).hexdigest()[:_NAME_LENGTH] + path.suffix
    attachments = cell.setdefault("attachments", {})
    attachments[name] = {_mime_type(address): base64.b64encode(content).decode()}
    return f"attachment:{name}"


def _seen_from(target: Path, address: str, folder: Path) -> str:
    """Return a link's new address. One to a fellow notebook leads to its student's copy."""
    if _is_fellow(address, folder):
        local = urlsplit(address).path
        stem = local.rpartition("/")[2].removesuffix(".ipynb")
        anchor = address.removeprefix(local)
        return f"{stem}-student.ipynb{anchor}"
    way_back = Path(os.path.relpath(folder, target)).as_posix()
    return f"{quote(way_back)}/{address}"
