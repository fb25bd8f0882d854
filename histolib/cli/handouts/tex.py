"""Cut TeX into rows and terms, since MathJax breaks no lines. The web edition uses this too."""

import re

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.S)
_TAKES_A_SIGN = re.compile(r"[_^=<>,;:]|\\([lgn]eq?|q?quad|to|in|not|approx|sim|cdot|times|mapsto)")
_DEPTH = {"{": 1, r"\left": 1, r"\begin": 1, "}": -1, r"\right": -1, r"\end": -1}
_LINES = re.compile(
    r"\s*(?P<before>(?:\\(?:label|tag)\{[^{}]*\}\s*)*)\\begin\{(?P<name>(?:(?:fl)?align|gather)"
    r"(?:ed)?(?P<at>at)?|split|eqnarray|multline|equation|displaymath)\*?\}(?(at)\{\d+\})"
    r"(?P<body>(?:(?!\\end\{(?P=name)\*?\}).)*?)(?:\\\\\s*)?\\end\{(?P=name)\*?\}"
    r"(?P<after>(?:[\s.,]|\\(?:label|tag)\{[^{}]*\})*)",
    re.S,
)


def split(tex: str, *words: str, in_brackets: bool = False) -> list[str]:
    """Cut TeX before these words, wherever they stand outside all groups and brackets."""
    parts, depth, brackets, last = [""], 0, 0, ""
    for token in _TOKEN.findall(tex):
        held = not last or brackets > 0 or (token in "+-=<>" and _TAKES_A_SIGN.fullmatch(last))
        if token in words and not depth and (in_brackets or not held):
            parts.append("")
        parts[-1] += token
        depth += _DEPTH.get(token, 0)
        brackets += (token in ("(", "[")) - (token in (")", "]"))
        last = token.strip() or last
    return parts


def rows(tex: str) -> list[list[str]]:
    """Return the cells of a formula's lines, with their columns as in `align`."""
    tex = re.sub(r"(\\.)|%[^\n]*", lambda match: match[1] or "", tex)
    if lines := _LINES.fullmatch(tex):
        table = rows(lines["body"] + lines["before"] + lines["after"])
        joined = lines["name"] == "eqnarray"  # a & = & b has one point of alignment, and not two
        return [[row[0], " ".join(row[1:])] for row in table] if joined else table
    texts = split(tex, "\\\\", r"\cr", r"\newline", in_brackets=True)
    texts = [re.sub(r"^\\(\\\*?(\[[^\]]*\])?|(cr|newline)\b)", "", text) for text in texts]
    cells = (split(text, "&", in_brackets=True) for text in texts if text.strip())
    return [[cell.removeprefix("&") for cell in row] for row in cells]
