"""Which notebooks a command acts on."""

import re
from contextlib import suppress
from pathlib import Path

from . import files
from .files import Problem


def packaged() -> list[Path]:
    """List the paper's notebooks: inside the package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return _listed(package / "notebooks") or _listed(package.parent / "notebooks")


def _listed(folder: Path, pattern: str = "*.ipynb") -> list[Path]:
    found = sorted(path for path in folder.glob(pattern) if path.is_file())
    return [p for p in found if not any(s.startswith(".") for s in p.relative_to(folder).parts)]


def locate(named: Path | None) -> tuple[Path, list[Path]]:
    """Return the folder that gets figures/ and handouts/, and the notebooks that are meant.

    Those of DIR/notebooks come before those of DIR itself. Running a notebook replaces its
    outputs, so those that merely lie in the current folder are taken only if they use histolib.
    """
    root = folder = named or Path()
    if folder.is_file():
        raise Problem(f"{folder} is a file; name the folder that holds the notebooks")
    loose, paths = _listed(folder), _listed(folder / "notebooks")
    if loose and "notebooks" in (folder.name, folder.resolve().name):
        root, paths = folder.parent if folder.name == "notebooks" else folder / "..", loose
    elif not paths and (named or any(b"histolib" in path.read_bytes() for path in loose)):
        paths = loose
    if not paths:
        for source in packaged():
            files.write(folder / "notebooks" / source.name, source.read_bytes())
        print(f"Copied the packaged notebooks to {folder / 'notebooks'}")
        paths = _listed(folder / "notebooks")
    near = {*loose, *_listed(folder, "*/*.ipynb"), *_listed(paths[0].parent, "*/*.ipynb")}
    if unused := sorted(str(p) for p in near - {*paths} if p.parent.name != "handouts"):
        print(f"not used {', '.join(unused)}: only those in {paths[0].parent.resolve()} are")
    return root, paths


def stored(paths: list[Path]) -> dict[Path, files.Notebook]:
    """Read the notebooks that can be read."""
    notebooks = {}
    for path in paths:
        with suppress(Problem, OSError):
            notebooks[path] = files.parse(path.read_bytes(), path.name)
    return notebooks


def choose(paths: list[Path], wanted: list[str]) -> list[Path]:
    """Return the notebooks that have these numbers or names, or that draw these figures."""
    figures: dict[Path, list[str]] = {path: [] for path in paths}
    for path, notebook in stored(paths).items():
        code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
        # The outputs may have been cleared, or the figure may be new.
        written = re.findall(r"""plots\.show\(.*,.*, (?:name=)?["']([\w-]+)["']\)""", code)
        drawn = [record["figure"] for record in files.records(notebook.cells, "figure")]
        figures[path] = list(dict.fromkeys(drawn + written))
    chosen = set()
    for name in wanted:
        stem = re.sub(r"\.(ipynb|pdf|png|svg|eps)$", "", Path(name).name)
        number = rf"0*{int(stem)}(\D|$)" if stem.isdecimal() else "(?!)"
        found = {p for p in paths if stem in (p.stem, *figures[p]) or re.match(number, p.stem)}
        if not found:
            names = [f"\n  {p.stem}: {', '.join(figures[p])}".rstrip(": ") for p in paths]
            raise Problem(f"no notebook or figure is called {name!r}. There are:{''.join(names)}")
        chosen |= found
    return sorted(chosen)
