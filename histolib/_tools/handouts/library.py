"""histolib.zip: the part of the library that notebooks use, to travel with the homework."""

import io
import zipfile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[2]
_LEFT_OUT = "_tools", "notebooks", "cli.py", "__main__.py"


def zipped() -> bytes:
    """Return the zip file. Its bytes depend on the library's text, and on nothing else."""
    sources = {}
    for path in _PACKAGE.rglob("*.py"):
        parts = path.relative_to(_PACKAGE).parts
        is_hidden = any(part.startswith(".") for part in parts)  # as an editor's backups are
        if parts[0] not in _LEFT_OUT and not is_hidden:
            sources["/".join(["histolib", *parts])] = path.read_text("utf-8")

    buffer = io.BytesIO()
    # It is not compressed, since two builds of zlib can compress one text differently.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_STORED) as archive:
        for name, text in sorted(sources.items()):
            entry = zipfile.ZipInfo(name)  # which has a fixed date
            entry.create_system = 3  # Unix, on Windows too
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text)
    return buffer.getvalue()
