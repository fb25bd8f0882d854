"""Set the subscripts and powers of plain text, such as "P_k" and "2^(N−2)", as HTML.

When in doubt, the text stays as it was typed.
"""

import re
from collections.abc import Callable
from html import escape

_LETTER = "A-Za-zΑ-ω"
_GROUP = r"\( [^()]+ \) | \{ [^{}]+ \}"
_POWER = r"(?: \^ | \*\* )"
_END = rf"(?! [{_LETTER}\d_] | [.,]\d )"  # so t_0.5 and x_1,2 stay as they are
_LATEX = re.compile(r"[$\\]")  # MathJax sets such a text, and must get it whole
_MARK = re.compile(
    rf"""
    # A subscript follows a letter that stands alone, so cell_averages and x_values have none.
      (?<![{_LETTER}\d_.]) (?P<letter> [^\W\d_] [\u0300-\u036f]? ) _
      (?P<sub> {_GROUP} | (?: \d+ | max | min | [i-n]{{2}} | [^\W\d_] ) {_END} )
    | (?P<tower> (?: {_POWER} (?: {_GROUP} | [-−]?[\w.]+ ) ){{2,}} )    # x^2^3
    | (?<=[\w)}}]) {_POWER}
      (?P<sup> {_GROUP} | (?: [-−]?\d+ (?:\.\d+)? | [^\W\d_] ) {_END} )
    """,
    re.VERBOSE,
)


def html(text: str, escaped: Callable[[str], str] = escape) -> str:
    """Return the text with its tags. All else goes through `escaped`."""
    if _LATEX.search(text):
        return escaped(text)
    pieces = []
    done = 0
    for mark in _MARK.finditer(text):
        if mark["tower"]:
            continue
        pieces.append(escaped(text[done : mark.start()] + (mark["letter"] or "")))
        done = mark.end()
        tag = "sub" if mark["sub"] else "sup"
        script = mark[tag]
        # In f^(k) and P^(α,β) the parentheses are a part of the notation.
        are_meant = tag == "sup" and (len(script) == 3 or "," in script)
        if script[0] == "{" or (script[0] == "(" and not are_meant):
            script = script[1:-1]
        pieces.append(f"<{tag}>{html(script, escaped)}</{tag}>")
    return "".join(pieces) + escaped(text[done:])
