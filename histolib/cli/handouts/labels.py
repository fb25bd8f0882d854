"""Tell a label, as in "Solution 2:", from prose, as in "Solution of the linear system".

A label is a noun for a solution, with only small words and numbers around it. One that starts a
line is sure. No list of labels is complete, so `is_doubtful` names the lesser signs of one.
"""

import html
import re


def _any(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


_NOUN = _any(r"""solutions? answers? sol['’]?ns? sol(?=[.:]) ans(?=[.:]) mark(?:s|ing)?\sscheme
    (?:muster)?lösung(?:en|svorschlag)? antwort(?:en)? soluci[oó]n(?:es)? respuestas? soluzion[ei]
    rispost[ae] soluç(?:ão|ões) respostas? corrigés? réponses? oplossing(?:en)?""")
_TASK = _any(r"""exercises? problems? questions? tasks? parts? homework quiz ex\b\.? q(?=\d)
    aufgabe exercice esercizio ejercicio""")
_BEFORE = _any(r"""click here to for show see view reveal hide toggle the a an one my our model
    sample example worked suggested possible official reference full short correct final expected
    alternative hints?\sand (?:teacher|instructor|lecturer)['’]?s?""")
_AFTER = _any(rf"""key sketch outline code notes to of for zu the this {_TASK}
    ([a-h]|[ivx]+)(?!\(|\s*=)""")
_PROSE = _any(r"""of to for at on in from by with using via and vs is are exists? methods? spaces?
    sets? vectors? arrays? values? curves? strateg\w+ techniques? procedures? operators? formula\w*
""")  # how a title goes on when it is about mathematics
_OPENING = rf"(?:{_BEFORE}\s+)*{_NOUN}"
_NAMED = rf"(?:{_TASK}(?:[-–—:.,()#\s\d]|(?<![a-z])[a-h]\b)*)?"  # as in "Exercise 2(b): "
_LABEL = rf"{_NAMED}{_OPENING}(?:\s+{_AFTER}(?![a-z])|\s*#?\d++(?:\.\d+)*[a-z]?|\s*\([^)]*\))*\s*"
_DIRECTIVE = _any(r"title markdown load admonition dropdown note begin start(\sof)? \w*section")
_TITLE = r"^\s*(#|:::|```+\{|\\begin|\\\w*section|<h\d|>\s*\[!)"
_BOLD_LINE = r"^[\s>]*(\*\*|__|<b>|<strong>).*(\*\*|__|>)\W*$"
_BLANK = r"[:.]\s*((\\?_){3,}|\.{3,}|…+|your (answer|code) here\W*)\s*$"  # for the student to fill


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text, re.I))


def visible(line: str) -> str:
    """Return a line without markup. Stress that ends a phrase, as in "**Ans** 3", gives a colon."""
    line = re.sub(r"\{#[\w-]+\}|\[([^\[\]]*)\]\([^)]*\)", r"\1", line)  # anchors and links
    line = re.sub(r"^(\W*?)\$\\text\w+\{([^{}:.]*)\}\$(?= +[a-z])", r"\1\2:", line)
    stress = r"\$?\\(?:text|math)\w+\{([^{}]*)\}\$?|(?<!\w)([*_]++)(\S.*?)\2(?!\w)"
    line = re.sub(rf"(?i){stress}|</(?:b|strong|i|em|u|span|font|mark)>", "\\1\\3\0", line)
    line = re.sub(r"(?<=[\w)])\0++(?![\s,]*(?:[a-z]{2}|[:.]|$))", ":", line)
    line = re.sub(r"</?[a-zA-Z][^>]*>|[`*\0]", "", re.sub(r"</?t[hd]\b[^>]*>", "|", line))
    return html.unescape(line).replace("\xa0", " ").strip()


def has_noun(line: str) -> bool:
    """Whether a line has a word for a solution."""
    return _has(rf"(?<![a-z]){_NOUN}(?![a-z])", visible(line))


def heading_level(line: str, below: str = "") -> int:
    """Return the level of a Markdown or an HTML heading, or 0 for another line."""
    if match := re.match(r"[\s>]*(?:(#{1,6})(?:\s|$)|(?:<[^>]*>\s*)*?<h([1-6])\b)", line, re.I):
        return len(match[1]) if match[1] else int(match[2])
    underlined = line.strip() and re.fullmatch(r" {0,3}(=+|-+)\s*", below)
    return (1 if "=" in below else 2) if underlined else 0


def sets_exercise(line: str) -> bool:
    """Whether a line is the heading of an exercise."""
    marked = _has(r"^[\s>]*(#|\*\*|__|<(h\d|b|strong)\b)", line) and not is_label(line)
    return marked and _has(rf"^\W*(exercise\b|{_TASK}\s*\d)", visible(line))


def stands_alone(line: str) -> bool:
    """Whether a label has its line to itself, as a heading has."""
    return _has(r"^\s*(\*\*|__)[^*_]*\1\s*$", line) or _has(rf"^\W*{_LABEL}\W*$", visible(line))


def is_label(line: str) -> bool:
    """Whether a line starts with a label, or is the title of an exercise and ends with one."""
    starts = rf"^[\W\d]*([a-h]\)\s)?{_LABEL}([:.)\]=→⇒!–—]|-\s|[^\w$□]*$)"
    ends, text = rf"^\W*{_TASK}.*[-–—:(]\s*{_NOUN}\W*$", visible(line)
    return (_has(starts, text) or _has(ends, text)) and not _has(_BLANK, text)


def is_doubtful(line: str, in_exercise: bool) -> bool:
    """Whether a line may announce a solution. Within an exercise, less is enough."""
    text, capital = visible(line), "(?=(?-i:[A-Z]))"
    if not has_noun(line) or _has(_BLANK, text):
        return False
    if _has(rf"\byour\s+{_NOUN}", text) and len(re.findall(_NOUN, text, re.I)) == 1:  # filled in?
        return _has(rf"(^\W*|\{{)your {_NOUN}\s*:(?!.*\b(here|fill|click|your|todo)\b).*\w", text)
    opens = rf"^[\W\d]*({_DIRECTIVE}\W+)?(?!the |an? ){_OPENING}\b(?![_\[(.]\w|\s*=)"
    is_title = _has(f"{_TITLE}|{_BOLD_LINE}", line) and _has(opens, text)
    set_work = _has(r"exercise|homework|quiz|question|assignment|sheet|\bexam\b|activit", text)
    asks = in_exercise or _has(rf"(\|\s*(?!question)|^[\W\d]*){_TASK}\s*\|", text)
    return (
        is_label(line)
        # A label later in the line, as in "How many? (Answer: 3)" or "Why? Solution. Since"
        or _has(rf"([.?!;,]\s|[(\[{{\"'|%#]|\s[-–—]\s|\b{capital})\s*{_LABEL}\.?:(?!:)", text)
        or _has(rf"([.?!]\s|\|)\s*{capital}{_LABEL}\.\s+\S", text)
        # "Here is one solution", or a marker of Otter's with more words after it
        or _has(rf"^\W*(here|below)(['’]s| is| are) {_OPENING}\b(?! of)", text)
        or bool(re.search(r"\S\s+#\s*(SOLUTION|ANSWER)\b", text))
        # A title or a comment that opens with the noun, unless it goes on as mathematics does
        or (is_title and (set_work or not _has(rf"{opens}[\s-]+{_PROSE}\b", text)))
        # Near an exercise: a table's column, a method as in "Solution by parts", or a comment
        or (asks and _has(rf"\|\s*{_LABEL}(\||$)|\S\s+#\W*{_LABEL}\W*$", text))
        or (asks and _has(rf"^\W*{_OPENING}\s+(by|using|with|via|in \w+$)", text))
        or (asks and _has(rf"^#(?!.*\bof\b)\W*{_OPENING}\b", line))
    )
