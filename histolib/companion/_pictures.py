"""Tell whether a figure's stored files still show what a notebook draws.

Other versions of matplotlib write the same picture in other bytes, so bytes cannot decide. A PNG
is compared by its pixels. A PDF, SVG or EPS has none, so it carries a seal: a comment with a
checksum of its own bytes and of the pixels of the PNG that was drawn with it. The seal breaks if
the file is damaged, or belongs to another picture.
"""

import base64
import hashlib
import io
import re

import numpy as np
from numpy.typing import NDArray
from PIL import Image

_INVISIBLE = 2  # of 255 levels: processors round the smoothing of an edge differently
_SEAL = re.compile(rb"(?:%|<!--) histolib seal [0-9a-f]{32}(?: -->)?\n")


def pixels(png: bytes) -> NDArray[np.uint8] | None:
    """Return a PNG's pixels, in the shape (height, width, 4), or None if it is damaged."""
    try:
        Image.open(io.BytesIO(png), formats=["PNG"]).verify()
        return np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))
    except Exception:  # Pillow raises many types for a damaged file
        return None


def look_the_same(first: bytes, second: bytes) -> bool:
    """Whether two PNGs have the same pixels, up to rounding."""
    if first == second:
        return True
    a, b = pixels(first), pixels(second)
    if a is None or b is None or a.shape != b.shape:
        return False
    difference = np.maximum(a, b) - np.minimum(a, b)  # a - b would wrap around
    return bool(difference.max() <= _INVISIBLE)


def outputs_look_the_same(first: str, second: str) -> bool:
    """Compare two PNGs as a notebook stores them, in base64. A damaged one is like no other."""
    try:
        pngs = base64.b64decode(first), base64.b64decode(second)
    except (ValueError, TypeError):
        return first == second
    return look_the_same(*pngs)


def sealed(drawing: bytes, suffix: str, png: bytes) -> bytes:
    """Add the seal to a "pdf", "svg" or "eps" file, in a place that its readers pass over."""
    checksum = hashlib.sha256(drawing)
    checksum.update(np.asarray(pixels(png)).tobytes())
    seal = f"histolib seal {checksum.hexdigest()[:32]}".encode()
    if suffix == "svg":
        return drawing + b"<!-- " + seal + b" -->\n"
    # A PDF must end with the address of its table of contents.
    place = drawing.rfind(b"startxref") if suffix == "pdf" else len(drawing)
    return drawing[:place] + b"% " + seal + b"\n" + drawing[place:]


def has_a_seal(drawing: bytes) -> bool:
    """Whether histolib wrote a file, whatever has become of it or of its picture since."""
    return bool(_SEAL.search(drawing))


def is_sealed(drawing: bytes, suffix: str, png: bytes) -> bool:
    """Whether a file is whole, and was drawn with this picture."""
    return drawing == sealed(_SEAL.sub(b"", drawing), suffix, png)
