"""The `histolib` command. Its modules are private."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="histolib", description="Rerun the histopolation notebooks, or make handouts of them."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    reproduce, handouts = (
        commands.add_parser(name, help=text, description=text)
        for name, text in (
            ("reproduce", "rerun DIR/notebooks, write DIR/figures and print the ledger"),
            ("handouts", "write student and teacher PDFs and student notebooks to DIR/handouts"),
        )
    )
    where = "has a folder notebooks, or notebooks of its own, or gets the paper's (default: here)"
    for command in reproduce, handouts:
        command.add_argument("folder", nargs="?", type=Path, metavar="DIR", help=where)
    which = "rerun just this notebook (02) or the one that draws this figure (fig2_star)"
    repeated: Any = {"action": "append", "default": []}
    reproduce.add_argument("--only", metavar="NAME", help=f"{which}; may be repeated", **repeated)
    formats, also = ("svg", "eps", "pdf", "png"), "write the figures in this format as well"
    reproduce.add_argument("--format", type=str.lower, choices=formats, help=also, **repeated)
    handouts.add_argument("--paper", type=str.lower, choices=("a4", "letter"), default="a4")
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy console cannot print every path
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)

    try:
        from .files import Problem  # here, since loading nbformat is slow enough for a Ctrl-C
        from .handouts.command import handouts as print_all
        from .reproduce import reproduce as rerun

        if options.command == "reproduce":
            return rerun(options.folder, options.only, options.format)
        return print_all(options.folder, options.paper)
    except KeyboardInterrupt:
        print("histolib: interrupted; no file was left half written", file=sys.stderr)
        return 130
    except (Problem, OSError) as error:
        print(f"histolib: {error}", file=sys.stderr)
        return 1
