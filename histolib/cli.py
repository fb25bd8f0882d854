"""The `histolib` command. Only `main` is public."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from . import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command.

    Parameters
    ----------
    arguments : sequence of str, optional
        What follows the word `histolib`. The default is this process's command line.

    Returns
    -------
    int
        The exit status: 0 for success, 1 for a failure, and 130 after Ctrl-C.
    """
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy console cannot print every path
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return _run(options)
    except KeyboardInterrupt:
        print("histolib: interrupted; no file was left half written", file=sys.stderr)
        return 130


def _run(options: argparse.Namespace) -> int:
    # These imports are slow. Here they do not delay --help, and a Ctrl-C during them is caught.
    _import_nbformat_quickly()
    from ._tools.handouts.command import handouts
    from ._tools.notebook.messages import Problem
    from ._tools.reproduce.command import reproduce

    try:
        if options.command == "reproduce":
            return reproduce(options.folder, options.only, options.format)
        return handouts(
            options.folder,
            options.only,
            options.paper,
            {edition for edition in ("exercises", "slides") if getattr(options, edition)},
            options.course,
            options.stored_outputs,
        )
    except (Problem, OSError) as error:
        print(f"histolib: {error}", file=sys.stderr)
        return 1


def _import_nbformat_quickly() -> None:
    """Import nbformat, but not the parser for addresses that jsonschema loads if it is installed.

    JupyterLab brings that parser along. Building it takes seconds, and notebooks do not use it.
    """
    slow = "rfc3987_syntax"
    if slow in sys.modules:
        return
    sys.modules[slow] = None  # type: ignore[assignment]  # importing it now raises ImportError
    try:
        import nbformat  # noqa: F401
    finally:
        del sys.modules[slow]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="histolib", description="Rerun the histopolation notebooks, or make handouts of them."
    )
    parser.add_argument("--version", action="version", version=f"histolib {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def add_command(name: str, purpose: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.add_argument(
            "folder",
            nargs="?",
            type=Path,
            metavar="DIR",
            help="has a folder notebooks, or notebooks of its own, or gets the paper's "
            "(default: here)",
        )
        return command

    reproduce = add_command(
        "reproduce", "rerun DIR/notebooks, write DIR/figures and print the ledger"
    )
    reproduce.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="rerun just this notebook (02) or the one that draws this figure (fig2_star); "
        "may be repeated",
    )
    reproduce.add_argument(
        "--format",
        action="append",
        default=[],
        type=str.lower,
        choices=("svg", "eps", "pdf", "png"),
        help="write the figures in this format as well",
    )

    handouts = add_command(
        "handouts", "write student and teacher PDFs and student notebooks to DIR/handouts"
    )
    handouts.add_argument("--paper", type=str.lower, choices=("a4", "letter"), default="a4")
    handouts.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="NAME",
        help="print just this notebook (02), and leave the others' files alone; may be repeated",
    )
    handouts.add_argument(
        "--exercises",
        action="store_true",
        help="also write the exercises alone, as NAME-exercises.pdf and NAME-exercises.ipynb",
    )
    handouts.add_argument(
        "--slides",
        action="store_true",
        help="also write the cells that are marked for Jupyter's slideshow, as NAME-slides.pdf",
    )
    handouts.add_argument(
        "--course",
        default="",
        metavar="TEXT",
        help='put a line such as "Numerical Analysis II, week 3" at the head of each page',
    )
    handouts.add_argument(
        "--stored-outputs",
        action="store_true",
        help="give students all stored outputs of their cells, without confirming that no "
        "solution has touched them",
    )
    return parser
