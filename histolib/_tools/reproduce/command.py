"""`histolib reproduce`: rerun the notebooks, write the figures, print the ledger."""

import sys
import tempfile
from collections.abc import Container
from pathlib import Path

from ..notebook import files, messages, project, queries
from ..notebook.messages import Problem
from ..notebook.runner import Export, Run, execute, is_skipped
from . import figures
from .ledger import PAPER, Ledger


def reproduce(folder: Path | None, only: list[str], formats: list[str]) -> int:
    """Run the command on a project folder and return its exit status."""
    root, everything = project.locate(folder)
    paths = project.choose(everything, only) if only else everything
    owed = _owed(paths)
    whole_paper = bool(owed) and not only
    ledger = Ledger(PAPER if whole_paper else owed)

    problems: dict[Path, str] = {}
    originals: dict[Path, bytes] = {}
    in_use: list[str] = []
    with tempfile.TemporaryDirectory() as staging:
        runs = []
        for path in paths:
            try:
                originals[path] = path.read_bytes()
                notebook = files.parse(originals[path], path.name)
                export = Export(Path(tempfile.mkdtemp(dir=staging)), root / "figures", formats)
                runs.append(Run(notebook, path, export, on_error="fail if shown"))
            except (Problem, OSError) as error:
                problems[path] = messages.describe(error, path)
        problems |= execute(runs)

        # Nothing is written until all have run, since two of them may claim one figure.
        rerun = {run.path: run.notebook for run in runs}
        not_rerun = project.stored([path for path in everything if path not in rerun])
        clashes = figures.clashes(not_rerun | rerun, paths)
        for run in runs:
            _enter(run, problems.get(run.path, ""), ledger)
            try:
                if run.path not in problems:
                    in_use += _store(run, originals[run.path], clashes)
            except (Problem, OSError) as error:
                problems[run.path] = messages.describe(error, run.path)

    # The index comes from the notebooks as stored, so that one that failed keeps its rows.
    stored = project.stored(everything)
    if len(stored) == len(everything):  # one that cannot be read may draw any figure
        figures.name_the_stale(stored, root / "figures", formats)
    figures.write_index(stored, root / "figures", clashes)
    print(ledger)
    _explain_the_scope(ledger, paths, were_chosen=bool(only))
    _report(problems, originals, clashes)
    for line in in_use:
        print(f"\nFAILED {line}", file=sys.stderr)
    succeeded = ledger.holds() and not (problems or clashes or in_use)
    return 0 if succeeded else 1


def _owed(paths: list[Path]) -> set[str]:
    """Return the paper's statements that these notebooks make, or that their originals do."""
    names = {path.name for path in paths}
    originals = [path for path in project.packaged() if path.name in names]
    distinct = list({path.resolve() for path in paths + originals})
    stated = set()
    for notebook in project.stored(distinct).values():
        stated.update(queries.stated(notebook.cells))
    return stated.intersection(PAPER)


def _enter(run: Run, problem: str, ledger: Ledger) -> None:
    """Enter a run's checks in the ledger. The stored output of a skipped cell is no check."""
    ledger.add_failure(run.path.stem, problem)
    cells = [c for c in run.notebook.cells if c.cell_type != "code" or not is_skipped(c)]
    ledger.read(run.path.stem, cells)


def _store(run: Run, original: bytes, clashes: Container[str]) -> list[str]:
    """Write a run's figures and its notebook, and return a line for each figure that is in use."""
    if run.path.read_bytes() != original:
        raise Problem(f"{run.path.name} was edited during the run; run the command again")
    in_use = figures.store(run.export.new, run.export.earlier, clashes) if run.export else []
    figures.keep_unchanged_pictures(files.parse(original, run.path.name), run.notebook)
    if files.is_read_only(run.path):
        print(f"kept     {run.path.name}: it is read-only, so its new outputs were not stored")
    elif files.write(run.path, files.serialize(run.notebook)):
        print(f"wrote    {run.path}")
    return in_use


def _explain_the_scope(ledger: Ledger, paths: list[Path], were_chosen: bool) -> None:
    """Say why the ledger does not cover the whole paper, if it does not."""
    names = [path.name for path in paths]
    absent = [path for path in project.packaged() if path.name not in names]
    if were_chosen:
        print(f"Only {', '.join(names)} ran; the ledger speaks of nothing else.")
    elif not ledger.owed:
        print("None of the paper's notebooks is here; the ledger speaks only of those that ran.")
    elif absent and any(ledger.verdict(label) == "NO CHECK" for label in PAPER):
        print(f"\nThese notebooks are not in {paths[0].parent}, so their statements have no check:")
        print(f"  {', '.join(path.name for path in absent)}")
        print(f"Copy them from {absent[0].parent}, or choose what to run with --only.")


def _report(
    problems: dict[Path, str], originals: dict[Path, bytes], clashes: dict[str, list[str]]
) -> None:
    """Print what failed."""
    for path, message in sorted(problems.items()):
        unchanged = path in originals and path.is_file() and path.read_bytes() == originals[path]
        if unchanged:
            message += "\nThat notebook's file is as it was."
        print(f"\nFAILED {message}", file=sys.stderr)
    for name, owners in sorted(clashes.items()):
        if len(owners) > 1:
            clash = f"{' and '.join(owners)} draw a figure with the same name, {name}"
        else:
            clash = f"{owners[0]} draws two figures with the same name, {name}"
        print(f"\nFAILED {clash}; rename one. Its files were not written.", file=sys.stderr)
