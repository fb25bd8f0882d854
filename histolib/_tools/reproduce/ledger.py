"""The ledger: which statements the checks that ran have covered, and with what evidence."""

import re
from collections import defaultdict
from collections.abc import Collection

from ..notebook.queries import Cell, records

_COUNTS = {"Theorem": 6, "Proposition": 6, "Lemma": 6, "Corollary": 3, "Example": 3, "Remark": 14}
NUMBERED = [f"{kind} {i}" for kind, count in _COUNTS.items() for i in range(1, count + 1)]
UNNUMBERED = ["Section 4.1", "Section 5.2"]
PAPER = (*NUMBERED, *UNNUMBERED)

_WITHOUT_TOLERANCE = ("every N", "symbolic", "exhaustive", "exact")
_KINDS = (*_WITHOUT_TOLERANCE, "high precision", "double precision")  # the strongest first

# As in "**Finding 6.1 (proved).**", or "**Finding 23 (checked for N < 7).**".
_ANNOUNCED_FINDING = re.compile(
    r"""
    \*\*
    (?P<label>Finding\ \d+(?:\.\d+)?)
    \ \(
    (?P<status>proved|checked|conjectured)\b
    """,
    re.VERBOSE,
)
# As in '03.ipynb, cell 7 ("N = 5"): CheckFailed: Lemma 1: the sums vanish: ...'.
_FAILED_CHECK = re.compile(r"\): CheckFailed: (?P<label>[^:]+):")
# As in "03_diagonal_gram", which a row calls "03".
_NUMBERED_NOTEBOOK = re.compile(r"^(?P<number>\d+)_.*")


def _finding_number(label: str) -> list[int]:
    """Return [6, 10] for "Finding 6.10", and [23] for "Finding 23"."""
    return [int(part) for part in label.split()[1].split(".")]


class Ledger:
    """Collects the records of checks, and the findings that the notebooks' text announces.

    The statements that are `owed` must have checks. The paper's others get a row if they have one.
    """

    def __init__(self, owed: Collection[str] = PAPER) -> None:
        self.owed = owed
        # Under each label: the kinds of check that passed, and what each of them covers.
        self.kinds: dict[str, dict[str, str]] = defaultdict(dict)
        self.notebooks: dict[str, set[str]] = defaultdict(set)
        self.failed: set[str] = set()
        self.findings: dict[str, str] = {}  # "proved", "checked" or "conjectured"

    def add(self, notebook: str, label: str, kind: str, covers: str = "") -> None:
        """Record a check that passed. Of each kind, the first that says what it covers is kept."""
        if not self.kinds[label].get(kind):
            self.kinds[label][kind] = covers
        self.notebooks[label].add(notebook)

    def read(self, notebook: str, cells: list[Cell]) -> None:
        """Record the checks and the findings of some cells."""
        for record in records(cells, "check"):
            self.add(notebook, record["check"], record["kind"], record.get("covers", ""))
        self.add_text("\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))

    def add_failure(self, notebook: str, message: str) -> None:
        """Record the statement, if any, that a notebook's error message names."""
        match = _FAILED_CHECK.search(message)
        if match:
            self.failed.add(match["label"])
            self.notebooks[match["label"]].add(notebook)

    def add_text(self, text: str) -> None:
        """Note each finding that the text announces: it now needs a check."""
        for match in _ANNOUNCED_FINDING.finditer(text):
            self.findings[match["label"]] = match["status"]

    def strongest(self, label: str) -> str:
        """Return the strongest kind of evidence for a statement, or "" if there is none."""
        return next((kind for kind in _KINDS if kind in self.kinds[label]), "")

    def evidence(self, label: str) -> str:
        """Describe a statement's strongest check, as in "symbolic: every ρ, N ≤ 12"."""
        kind = self.strongest(label)
        covers = self.kinds[label].get(kind)
        return f"{kind}: {covers}" if covers else kind

    def verdict(self, label: str) -> str:
        """Say whether a statement held. A theorem also needs a broken hypothesis that fails.

        A conjecture that passes its checks is "open": they could only have refuted it.
        """
        if label in self.failed:
            return "FAILED"
        if not self.strongest(label):
            return "NO CHECK"
        needs_counterexample = label in self.owed and "Theorem" in label
        if needs_counterexample and "counterexample" not in self.kinds[label]:
            return "NO COUNTEREXAMPLE"
        if self.findings.get(label) == "conjectured":
            return "open"
        return "held"

    def holds(self) -> bool:
        """Whether every statement that is owed and every finding passed its checks."""
        labels = *self.owed, *self.findings
        return all(self.verdict(label) in ("held", "open") for label in labels)

    def ours(self, status: str) -> list[str]:
        """List the findings that are "proved", "checked" or "conjectured", in order."""
        labels = [label for label in self.findings if self.findings[label] == status]
        return sorted(labels, key=_finding_number)

    def __str__(self) -> str:
        lines, totals = [], []
        for title, labels in self._sections().items():
            if labels:
                lines += ["", title.capitalize(), *map(self._row, labels)]
                totals.append(f"{self._count('held', labels)} of {len(labels)} {title} held.")
        conjectures = self.ours("conjectured")
        if conjectures:
            lines += ["", "Conjectures", *map(self._row, conjectures)]
            standing = self._count("open", conjectures)
            totals.append(f"{standing} of {len(conjectures)} conjectures were not refuted.")
        return "\n".join([*lines, "", *totals, *self._strength_of_evidence()])

    def _sections(self) -> dict[str, list[str]]:
        """Return the labels that get a row, under their titles."""
        checked = [label for label in PAPER if self.strongest(label)]
        shown = {*self.owed, *self.failed, *checked}
        whose = "of the paper" if shown.issuperset(PAPER) else "in these notebooks"
        return {
            f"numbered statements {whose}": [label for label in NUMBERED if label in shown],
            f"unnumbered results {whose}": [label for label in UNNUMBERED if label in shown],
            "proved findings of our own": self.ours("proved"),
            "findings of our own on finitely many cases": self.ours("checked"),
        }

    def _count(self, verdict: str, labels: list[str]) -> int:
        return [self.verdict(label) for label in labels].count(verdict)

    def _strength_of_evidence(self) -> list[str]:
        """Return the closing lines, or none if no numbered statement held."""
        kinds = [self.strongest(label) for label in NUMBERED if self.verdict(label) == "held"]
        if not kinds:
            return []
        exact = [kind for kind in kinds if kind in _WITHOUT_TOLERANCE]
        return [
            f"Of the numbered statements, {len(exact)} were checked with no tolerance, "
            f"{kinds.count('every N')} of them for every N.",
            "Those rows say what is left to words. The others cover only the cases they name.",
        ]

    def _row(self, label: str) -> str:
        stems = sorted(self.notebooks[label])
        names = [_NUMBERED_NOTEBOOK.sub(r"\g<number>", stem) for stem in stems]
        notebooks = ", ".join(names) or "-"
        return f"  {label:14} {self.verdict(label):5} {notebooks:3} {self.evidence(label)}".rstrip()
