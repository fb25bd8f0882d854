"""Find a picture, wherever a cell keeps it, and put it where Typst runs."""

import base64
import hashlib
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias
from urllib.parse import unquote, unquote_to_bytes, urlsplit

from PIL import ExifTags, Image, ImageOps

from ...notebook.messages import Problem

Bundle: TypeAlias = Mapping[str, str | list[str]]  # one thing in several forms, by MIME type
Attachments: TypeAlias = Mapping[str, Bundle]

_POINTS_PER_PIXEL = 0.75
_NAME_LENGTH = 16  # of a file, in digits of its hash
_HEAD_LENGTH = 4096  # an SVG's opening tag stands within so many bytes

_REMOTE = re.compile(r"\w+://|//")  # as in https://example.org/a.png
_SVG = re.compile(rb"<svg\b")
_LENGTH = re.compile(r"(?P<number>\d+\.?\d*)\s*(?P<unit>px|%|cm|mm|in|pt|)")  # "300", "4.5 cm"


class Stored(NamedTuple):
    """A picture's file in the folder where Typst runs, and its width as Typst writes it."""

    file: str
    width: str


def from_bundle(bundle: Bundle) -> bytes:
    """Return the picture that an output or an attachment holds, or b"". An SVG comes first."""
    mime_types = [mime_type for mime_type in bundle if mime_type.startswith("image/")]
    if not mime_types:
        return b""
    best = "image/svg+xml" if "image/svg+xml" in mime_types else mime_types[0]
    text = "".join(bundle[best])
    is_xml = text.lstrip().startswith("<")
    return text.encode() if is_xml else base64.b64decode(text)


def from_address(address: str, attachments: Attachments, folder: Path) -> bytes:
    """Return the picture that Markdown or HTML points to."""
    if address.startswith("attachment:"):
        return _attached(address.removeprefix("attachment:"), attachments)
    if address.startswith("data:"):
        return _embedded(address)
    if is_remote(address):
        raise Problem(f"the picture {address} is not local; save it beside the notebook")
    path = folder / unquote(urlsplit(address).path)
    if not path.is_file():
        raise Problem(f"the picture {unquote(address)} is missing; save it beside the notebook")
    return path.read_bytes()


def is_remote(address: str) -> bool:
    """Whether a picture would have to be fetched from the web."""
    return bool(_REMOTE.match(address))


def _attached(name: str, attachments: Attachments) -> bytes:
    bundle = attachments.get(name) or attachments.get(unquote(name), {})
    content = from_bundle(bundle)
    if not content:
        raise Problem(f"the attachment {unquote(name)} is missing; paste the picture in again")
    return content


def _embedded(address: str) -> bytes:
    """Read an address such as "data:image/png;base64,iVBOR…"."""
    head, _, body = address.partition(",")
    content = unquote_to_bytes(body)
    if head.endswith("base64"):
        return base64.b64decode(content + b"==")  # browsers forgive missing padding
    return content


def is_svg(content: bytes) -> bool:
    """Whether a picture is an SVG, and not made of pixels."""
    return bool(_SVG.search(content[:_HEAD_LENGTH]))


def store(content: bytes, work: Path, css_width: str = "") -> Stored:
    """Write a picture in a format that Typst reads. Unless given a width, it has its own."""
    if is_svg(content):
        stored = Stored(write(content, "svg", work), "auto")
    else:
        stored = _store_pixels(content, work)
    given = _LENGTH.fullmatch(css_width.strip())
    if not given:
        return stored
    if given["unit"] in ("px", ""):
        return Stored(stored.file, _in_points(float(given["number"])))
    return Stored(stored.file, given["number"] + given["unit"])


def _store_pixels(content: bytes, work: Path) -> Stored:
    try:
        with Image.open(io.BytesIO(content)) as image:
            suffix = (image.format or "").lower()
            is_turned = image.getexif().get(ExifTags.Base.Orientation, 1) != 1
            upright = ImageOps.exif_transpose(image) if is_turned else image
            width = _in_points(upright.width)
            if is_turned or suffix not in ("png", "jpeg"):
                converted = io.BytesIO()
                if suffix in ("jpeg", "mpo"):  # a phone's JPEG may hold more than one picture
                    suffix = "jpeg"
                    upright.convert("RGB").save(converted, suffix, quality=95)
                else:
                    suffix = "png"
                    upright.convert("RGBA").save(converted, suffix)
                content = converted.getvalue()
    except OSError:
        raise Problem("a picture cannot be read; save it as PNG, JPEG or SVG") from None
    return Stored(write(content, suffix, work), width)


def _in_points(pixels: float) -> str:
    return f"{pixels * _POINTS_PER_PIXEL}pt"


def write(content: bytes, suffix: str, work: Path) -> str:
    """Write a file for Typst, and return its name."""
    name = f"{hashlib.sha256(content).hexdigest()[:_NAME_LENGTH]}.{suffix}"
    if not (work / name).exists():
        (work / name).write_bytes(content)
    return name
