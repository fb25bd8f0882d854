"""The ledger: which statements the checks that ran have covered, and with what evidence."""

import re
from collections import defaultdict

_COUNTS = {"Theorem": 6, "Proposition": 6, "Lemma": 6, "Corollary": 3, "Example": 3, "Remark": 14}
NUMBERED = [f"{kind} {i}" for kind, count in _COUNTS.items() for i in range(1, count + 1)]
UNNUMBERED = ["Section 4.1", "Section 5.2"]

_KINDS = ("exact", "exhaustive", "high precision", "double precision", "counterexample")
_FINDING = re.compile(r"\*\*(Finding \d+) \((proved|checked|conjectured)\b")


class Ledger:
    """Collects the records of checks, and the findings that the notebooks' text announces."""

    def __init__(self) -> None:
        self.kinds: dict[str, set[str]] = defaultdict(set)
        self.notebooks: dict[str, set[str]] = defaultdict(set)
        self.failed: set[str] = set()
        self.findings: dict[str, str] = {}

    def add(self, notebook: str, label: str, kind: str) -> None:
        """Record a check that passed."""
        self.kinds[label].add(kind)
        self.notebooks[label].add(notebook)

    def add_failure(self, notebook: str, message: str) -> None:
        """Record the statement, if any, that a notebook's error message names."""
        if match := re.search(r"\): CheckFailed: ([^:]+):", message):
            self.failed.add(match[1])
            self.notebooks[match[1]].add(notebook)

    def add_text(self, text: str) -> None:
        """Note each "**Finding 1 (proved" and the like: it now needs a check."""
        self.findings.update(_FINDING.findall(text))

    def verdict(self, label: str) -> str:
        """Say whether a statement held. A theorem also needs a broken hypothesis that fails."""
        if label in self.failed:
            return "FAILED"
        if not self.kinds[label] - {"counterexample"}:
            return "NO CHECK"
        if label.startswith("Theorem") and "counterexample" not in self.kinds[label]:
            return "NO COUNTEREXAMPLE"
        return "held"

    def holds(self) -> bool:
        """Whether every statement of the paper and every finding held."""
        return all(self.verdict(x) == "held" for x in (*NUMBERED, *UNNUMBERED, *self.findings))

    def __str__(self) -> str:
        findings = sorted(self.findings, key=lambda label: int(label.split()[1]))
        lines, totals = [], []
        for title, labels in (
            ("numbered statements of the paper", NUMBERED),
            ("unnumbered results of the paper", UNNUMBERED),
            ("findings of our own", findings),
        ):
            if labels:
                lines += ["", title.capitalize(), *map(self._row, labels)]
                held = sum(self.verdict(label) == "held" for label in labels)
                totals.append(f"{held} of {len(labels)} {title} held.")
        return "\n".join([*lines, "", *totals])

    def _row(self, label: str) -> str:
        name = f"{label} ({self.findings[label]})" if label in self.findings else label
        notebooks = ", ".join(sorted(self.notebooks[label])) or "-"
        evidence = ", ".join(kind for kind in _KINDS if kind in self.kinds[label])
        return f"  {name:25}{self.verdict(label):9} {notebooks:29} {evidence}".rstrip()
