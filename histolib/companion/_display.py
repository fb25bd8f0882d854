"""Show an output in IPython, or print its text in a plain script."""

import sys
from collections.abc import Mapping
from typing import Any

from IPython import display as ipython
from IPython.core.interactiveshell import InteractiveShell


def display(data: Mapping[str, object], **options: Any) -> None:
    """Do as IPython's `display` does with raw data. Without IPython, print the plain text."""
    if InteractiveShell.initialized():
        ipython.display(data, **options)
        return
    if "repeats_caption" in options.get("metadata", {}).get("histolib", {}):
        return
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"  # a legacy console has no ✓
    print(str(data["text/plain"]).encode(encoding, "backslashreplace").decode(encoding))
