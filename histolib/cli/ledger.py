"""The ledger: which statements the checks that ran have covered, and with what evidence."""

import re
from collections import defaultdict
from collections.abc import Collection

from .files import Notebook, records

_COUNTS = {"Theorem": 6, "Proposition": 6, "Lemma": 6, "Corollary": 3, "Example": 3, "Remark": 14}
NUMBERED = [f"{kind} {i}" for kind, count in _COUNTS.items() for i in range(1, count + 1)]
UNNUMBERED = ["Section 4.1", "Section 5.2"]
PAPER = (*NUMBERED, *UNNUMBERED)

_EXACT = ("every N", "symbolic", "exhaustive", "exact")
_KINDS = (*_EXACT, "high precision", "double precision")  # the strongest first
_FINDING = re.compile(r"\*\*(Finding \d+) \((proved|checked|conjectured)\b")


class Ledger:
    """Collects the records of checks, and the findings that the notebooks' text announces.

    The statements that are `owed` must have checks. The paper's others get a row if they have one.
    """

    def __init__(self, owed: Collection[str] = PAPER) -> None:
        self.owed = owed
        self.kinds: dict[str, dict[str, str]] = defaultdict(dict)  # and what each covers
        self.notebooks: dict[str, set[str]] = defaultdict(set)
        self.failed: set[str] = set()
        self.findings: dict[str, str] = {}

    def add(self, notebook: str, label: str, kind: str, covers: str = "") -> None:
        """Record a check that passed. Of each kind, the first that says what it covers is kept."""
        self.kinds[label][kind] = self.kinds[label].get(kind) or covers
        self.notebooks[label].add(notebook)

    def read(self, notebook: str, cells: list[Notebook]) -> None:
        """Record the checks and the findings of some cells."""
        for record in records(cells, "check"):
            self.add(notebook, record["check"], record["kind"], record.get("covers", ""))
        self.add_text("\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))

    def add_failure(self, notebook: str, message: str) -> None:
        """Record the statement, if any, that a notebook's error message names."""
        if match := re.search(r"\): CheckFailed: ([^:]+):", message):
            self.failed.add(match[1])
            self.notebooks[match[1]].add(notebook)

    def add_text(self, text: str) -> None:
        """Note each "**Finding 1 (proved" and the like: it now needs a check."""
        self.findings.update(_FINDING.findall(text))

    def strongest(self, label: str) -> str:
        """Return the strongest kind of evidence for a statement, or "" if there is none."""
        return next((kind for kind in _KINDS if kind in self.kinds[label]), "")

    def verdict(self, label: str) -> str:
        """Say whether a statement held. A theorem also needs a broken hypothesis that fails.

        A conjecture that passes its checks is "open": they could only have refuted it.
        """
        if label in self.failed:
            return "FAILED"
        if not self.strongest(label):
            return "NO CHECK"
        if label in self.owed and "Theorem" in label and "counterexample" not in self.kinds[label]:
            return "NO COUNTEREXAMPLE"
        return "open" if self.findings.get(label) == "conjectured" else "held"

    def holds(self) -> bool:
        """Whether every statement that is owed and every finding passed its checks."""
        labels = *self.owed, *self.findings
        return all(self.verdict(label) in ("held", "open") for label in labels)

    def ours(self, status: str) -> list[str]:
        """List the findings that are "proved", "checked" or "conjectured", in order."""
        labels = [label for label, own in self.findings.items() if own == status]
        return sorted(labels, key=lambda label: int(label.split()[1]))

    def __str__(self) -> str:
        lines, totals = [], []
        rows = {*self.owed, *self.failed, *filter(self.strongest, PAPER)}
        whose = "of the paper" if rows >= {*PAPER} else "in these notebooks"
        for title, labels in (
            (f"numbered statements {whose}", [label for label in NUMBERED if label in rows]),
            (f"unnumbered results {whose}", [label for label in UNNUMBERED if label in rows]),
            ("proved findings of our own", self.ours("proved")),
            ("findings of our own on finitely many cases", self.ours("checked")),
        ):
            if labels:
                lines += ["", title.capitalize(), *map(self._row, labels)]
                held = sum(self.verdict(label) == "held" for label in labels)
                totals.append(f"{held} of {len(labels)} {title} held.")
        if conjectures := self.ours("conjectured"):
            lines += ["", "Conjectures", *map(self._row, conjectures)]
            still = sum(self.verdict(label) == "open" for label in conjectures)
            totals.append(f"{still} of {len(conjectures)} conjectures were not refuted.")
        kinds = [self.strongest(label) for label in NUMBERED if self.verdict(label) == "held"]
        if kinds:
            totals.append(
                f"Of the numbered statements, {sum(kind in _EXACT for kind in kinds)} were checked "
                f"with no tolerance, {kinds.count('every N')} of them for every N.\n"
                "Those rows say what is left to words. The others cover only the cases they name."
            )
        return "\n".join([*lines, "", *totals])

    def _row(self, label: str) -> str:
        stems = sorted(self.notebooks[label])
        notebooks = ", ".join(re.sub(r"^(\d+)_.*", r"\1", stem) for stem in stems) or "-"
        return f"  {label:14} {self.verdict(label):5} {notebooks:3} {self.evidence(label)}".rstrip()

    def evidence(self, label: str) -> str:
        """Describe a statement's strongest check, as in "symbolic: every ρ, N ≤ 12"."""
        kind = self.strongest(label)
        return ": ".join(filter(None, (kind, self.kinds[label].get(kind))))
