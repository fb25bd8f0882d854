"""Find a picture, wherever a cell keeps it, and put it where Typst runs."""

import base64
import hashlib
import io
import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote, unquote_to_bytes, urlsplit

from ..files import Problem

_POINTS_PER_PIXEL = 0.75


def from_bundle(data: dict[str, Any]) -> bytes:
    """Return the picture that an output or an attachment holds, if any."""
    kinds = [kind for kind in ("image/svg+xml", *data) if kind in data and "image/" in kind]
    text = "".join(data[kinds[0]]) if kinds else ""
    return text.encode() if text.lstrip().startswith("<") else base64.b64decode(text)


def from_address(address: str, attachments: dict[str, Any], folder: Path) -> bytes:
    """Return the picture that Markdown or HTML points to."""
    if address.startswith("attachment:"):
        name = address.removeprefix("attachment:")
        if content := from_bundle(attachments.get(name) or attachments.get(unquote(name), {})):
            return content
        raise Problem(f"the attachment {unquote(name)} is missing; paste the picture in again")
    if address.startswith("data:"):
        head, _, body = address.partition(",")
        content = unquote_to_bytes(body)
        return base64.b64decode(content + b"==") if head.endswith("base64") else content
    if re.match(r"\w+://|//", address):
        raise Problem(f"the picture {address} is not local; save it beside the notebook")
    path = folder / unquote(urlsplit(address).path)
    if not path.is_file():
        raise Problem(f"the picture {unquote(address)} is missing; save it beside the notebook")
    return path.read_bytes()


def store(content: bytes, work: Path, width: str = "") -> str:
    """Write a picture in a format that Typst reads. Return its name and width, as arguments."""
    from PIL import Image, ImageOps

    size, suffix = "auto", "svg"
    if not re.search(rb"<svg\b", content[:4096]):
        try:
            with Image.open(io.BytesIO(content)) as image:
                suffix = (image.format or "").lower()
                turned = ImageOps.exif_transpose(image) if "exif" in image.info else None
                size = f"{(turned or image).width * _POINTS_PER_PIXEL}pt"
                if suffix not in ("png", "jpeg"):
                    image.convert("RGBA").save(buffer := io.BytesIO(), "png")
                    content, suffix = buffer.getvalue(), "png"
        except OSError:
            raise Problem("a picture cannot be read; save it as PNG, JPEG or SVG") from None
    if match := re.fullmatch(r"(\d+\.?\d*)\s*(px|%|cm|mm|in|pt|)", width.strip()):
        pixels = match[2] in ("px", "")
        size = f"{float(match[1]) * _POINTS_PER_PIXEL}pt" if pixels else match[1] + match[2]
    return f'"{write(content, suffix, work)}", {size}'


def write(content: bytes, suffix: str, work: Path) -> str:
    """Write a file for Typst, and return its name."""
    name = f"{hashlib.sha256(content).hexdigest()[:16]}.{suffix}"
    if not (work / name).exists():
        (work / name).write_bytes(content)
    return name


def string(text: str) -> str:
    """Quote text for Typst, without control characters."""
    return json.dumps(re.sub(r"[\x00-\x08\x0b-\x1f\ufe0f]", "", text), ensure_ascii=False)
