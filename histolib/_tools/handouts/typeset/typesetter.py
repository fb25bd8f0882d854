"""Run Typst, and when it refuses, find the cells that are to blame."""

import unicodedata
from pathlib import Path

import typst

from ...notebook.messages import Problem
from . import large_stack, markup

_TEMPLATE = Path(__file__).with_name("handout.typ")
_LAST_LATIN_LETTER = "ſ"  # Typst's own fonts have every character up to this one
_DATED = "#set document(date: datetime(year: 2000, month: 1, day: 1))"


class _Refusal(Exception):
    """Typst's reason for making no PDF."""


def pdf(name: str, start: str, body: str, origins: dict[str, str], work: Path) -> bytes:
    """Return a PDF, or raise a `Problem` with all that cannot be printed.

    Parameters
    ----------
    name : str
        The notebook's, for a trouble that no single cell has.
    start : str
        The markup that sets up the pages.
    body : str
        The markup of all that they hold.
    origins : dict
        The markup of each cell by itself, under the words that name the cell in a message.
    work : Path
        The folder that holds the pictures.
    """
    rare = _rare_characters(origins)
    # The system's fonts differ between machines, so they are used only where they are needed.
    system_fonts = not _can_show(" ".join(rare), work, system_fonts=False)
    troubles = _missing_characters(rare, work) if system_fonts else []
    try:
        content = _compile([start, body], work, system_fonts)
    except _Refusal as refusal:
        reasons = _refused_alone(start, origins, work, system_fonts) or {name: str(refusal)}
        for where, reason in reasons.items():
            troubles.append(f"{where}: {reason}; simplify it, or tag it notebook-only")
    if troubles:
        raise Problem(*troubles)
    return content


def has_fonts_for(text: str, work: Path) -> bool:
    """Whether the fonts that Typst carries with it can print this text."""
    rare = _rare_characters({"": text})
    return not rare or _can_show(" ".join(rare), work, system_fonts=False)


def _rare_characters(bodies: dict[str, str]) -> dict[str, str]:
    """Return the characters that a font may lack, each with a cell that has it."""
    rare = {}
    for where, body in bodies.items():
        for character in body:
            takes_no_glyph = unicodedata.category(character) in ("Cf", "Zs", "Zl", "Zp")
            is_latin = character.isprintable() and character <= _LAST_LATIN_LETTER
            if not (is_latin or takes_no_glyph or character in "\t\n\r"):
                rare[character] = where
    return rare


def _missing_characters(rare: dict[str, str], work: Path) -> list[str]:
    """Return a message for each character that not even the system's fonts have."""
    if _can_show(" ".join(rare), work, system_fonts=True):
        return []
    troubles = []
    for character, where in rare.items():
        if not _can_show(character, work, system_fonts=True):
            reason = f"no font here has the character {character} (U+{ord(character):04X})"
            remedy = "type it again" if _has_no_meaning(character) else "install one"
            troubles.append(f"{where}: {reason}; {remedy}, or write it otherwise")
    return troubles


def _has_no_meaning(character: str) -> bool:
    """Whether it is half a surrogate pair, a control code, or private to some font."""
    return unicodedata.category(character) in ("Cs", "Cc", "Co")


def _can_show(characters: str, work: Path, system_fonts: bool) -> bool:
    if any(map(_has_no_meaning, characters)):
        return False
    # Typst prints an empty box for a missing character, but refuses to in an archival PDF.
    try:
        _compile([_DATED, markup.plain(characters)], work, system_fonts, archival=True)
    except _Refusal:
        return False
    return True


def _refused_alone(
    start: str, bodies: dict[str, str], work: Path, system_fonts: bool
) -> dict[str, str]:
    """Typeset each cell by itself, and return the reasons for those that Typst refuses."""
    reasons = {}
    for where, body in bodies.items():
        try:
            _compile([start, body], work, system_fonts)
        except _Refusal as refusal:
            reasons[where] = str(refusal)
    return reasons


def _compile(bodies: list[str], work: Path, system_fonts: bool, archival: bool = False) -> bytes:
    source = work / "handout.typ"
    text = "\n\n".join([_TEMPLATE.read_text("utf-8"), *bodies])
    source.write_text(text, "utf-8", errors="replace")  # a file's name need not be UTF-8

    def run() -> bytes:
        return typst.compile(
            str(source),
            ignore_system_fonts=not system_fonts,
            pdf_standards=["a-2b"] if archival else [],
        )

    try:
        return large_stack.call(run)
    except (typst.TypstError, RuntimeError) as error:
        raise _Refusal(str(error).removeprefix("panicked with: ").strip('"')) from None
