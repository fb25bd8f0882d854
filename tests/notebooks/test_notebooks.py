"""What nbval does not see in the committed notebooks."""

import re
from collections import defaultdict

import nbformat

from histolib._tools.notebook import queries, roles
from histolib._tools.notebook.queries import tagged
from histolib._tools.reproduce.ledger import NUMBERED, PAPER, UNNUMBERED, Ledger

LAST_SECTIONS = ["Summary", "Appendix", "Exercises", "Solutions"]


def test_run_from_top_to_bottom(shipped):
    notebook = nbformat.read(shipped, 4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not any(output.get("name") == "stderr" for cell in code for output in cell.outputs)
    assert any("sliders.show" in cell.source for cell in code)


def test_every_exercise_has_a_folded_solution(shipped):
    cells = nbformat.read(shipped, 4).cells
    titles = [cell.source.splitlines()[0] for cell in cells if tagged(cell, "exercise")]
    assert len(titles) >= 4
    for title in titles:
        number, kind = re.fullmatch(r"### Exercise (\S+) \((pen|computer)\)\. .+", title).groups()
        start = f"<details>\n<summary>Solution {number}</summary>"
        (index,) = [i for i, cell in enumerate(cells) if cell.source.startswith(start)]
        assert queries.tagged(cells[index], "solution")
        if kind == "computer":
            code = cells[index + 1]
            assert queries.tagged(code, "solution") and code.metadata.jupyter.source_hidden
            assert re.search(rf"try_{number.replace('.', '_')}\(.*solution=True\)$", code.source)


def test_nothing_of_a_solution_shows_until_it_is_opened(shipped):
    for cell in nbformat.read(shipped, 4).cells:
        if cell.cell_type == "code" and tagged(cell, "solution"):
            assert cell.metadata.jupyter.source_hidden
            for output in cell.outputs:
                assert output.data["text/html"].startswith("<details>")


def test_each_hint_is_folded_and_follows_its_question(shipped):
    cells = nbformat.read(shipped, 4).cells
    hints = [index for index, cell in enumerate(cells) if queries.tagged(cell, "hint")]
    assert len(hints) >= 4
    for index in hints:
        assert cells[index].source.startswith("<details>\n<summary>Hint</summary>")
        assert tagged(cells[index - 1], "exercise")


def test_a_check_answers_in_one_line_and_drawing_is_folded(shipped):
    for cell in nbformat.read(shipped, 4).cells:
        for output in cell.get("outputs", []):
            if "check" in output.get("metadata", {}).get("histolib", {}):
                assert "\n" not in output.data["text/plain"]
        if "plots.show" in cell.source:
            assert cell.metadata.jupyter.source_hidden and "check." not in cell.source


def test_a_folded_cell_says_what_it_holds(shipped):
    for cell in nbformat.read(shipped, 4).cells:
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            assert re.match(r"# (Draw|Check|Prove|Show|Define|Solution) ", cell.source)


def headings(cells):
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return re.findall(r"^#+ (.*)", text, re.M)


def test_links_lead_to_headings(shipped):
    cells = nbformat.read(shipped, 4).cells
    assert len(set(headings(cells))) == len(headings(cells))
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for name, anchor in re.findall(r"\]\(([\w.]*)#([^)]+)\)", text):
        target = nbformat.read(shipped.with_name(name or shipped.name), 4).cells
        statements = re.findall(r'<a id="([^"]*)"></a>\*\*', "".join(c.source for c in target))
        assert anchor in [heading.replace(" ", "-") for heading in headings(target)] + statements


def test_the_argument_comes_first_and_links_to_its_evidence(shipped):
    cells = nbformat.read(shipped, 4).cells
    if not queries.stated(cells):  # the introduction
        return
    sections = [heading for heading in headings(cells) if heading in LAST_SECTIONS]
    assert sections == LAST_SECTIONS
    start = next(i for i, cell in enumerate(cells) if cell.source.startswith("## Appendix"))
    end = next(i for i, cell in enumerate(cells) if cell.source == "## Exercises")
    argument, appendix = cells[:start], cells[start:end]
    assert "](#Exercises)" in argument[-1].source
    table = next(cell.source for cell in argument[:4] if cell.source.startswith("| "))
    for number, anchor in re.findall(r"^\| \[\w+(?: |&nbsp;)([\d.]+).*?\]\(#(.*?)\)", table, re.M):
        assert anchor.endswith(f"-{number}") and anchor.replace("-", " ") in queries.stated(cells)
    for cell in argument:
        assert not re.match(r"# (Check|Prove) ", cell.source)
        assert "](#Evidence" not in cell.source or not roles.printed(cell)

    checked_under = defaultdict(set)
    heading = ""
    for cell in appendix:
        assert not roles.printed_for_students(cell) and not roles.teachers_tag(cell)
        assert '"Exercise' not in cell.source
        heading = [heading, *headings([cell])][-1]
        checked_under[heading] |= {record["check"] for record in queries.records([cell], "check")}
    for label in queries.stated(cells):
        assert label in checked_under[f"Evidence for {label}"]
        link = f"](#Evidence-for-{label.replace(' ', '-')})"
        assert any(link in cell.source for cell in argument), label


def test_a_planned_failure_names_the_dropped_hypothesis(shipped):
    for cell in nbformat.read(shipped, 4).cells:
        for output in cell.get("outputs", []):
            line = output.get("data", {}).get("text/plain", "")
            assert not re.match(r"✗ (Theorem|Proposition|Lemma|Remark|Finding)", line)


def test_a_check_that_names_the_library_is_no_evidence_for_a_statement(shipped):
    name_in_the_library = re.compile(r"\b(hl|config|change|boxes|S|families|criterion)\.[a-z]")
    for cell in nbformat.read(shipped, 4).cells:
        for output in cell.get("outputs", []):
            label = queries.record_of(output).get("check", "")
            if label in PAPER or label.startswith("Finding"):
                assert not name_in_the_library.search(output.data["text/plain"])


def test_the_maths_is_portable(shipped):
    fragile = r"\\(eqref|newcommand|def|rm|bf|over|color)\b|\\\||\\!"
    for cell in nbformat.read(shipped, 4).cells:
        if cell.cell_type != "code":
            assert not re.search(fragile, cell.source)
            after_formulas = cell.source.replace("$$", "$").split("$")[2::2]
            assert not any(
                text[:1].isalnum() for text in after_formulas
            )  # VS Code leaves these raw


def test_the_stored_checks_and_figures_are_complete(root):
    ledger, drawn = Ledger(), []
    for path in (root / "notebooks").glob("0?_*.ipynb"):
        notebook = nbformat.read(path, 4)
        ledger.read(path.stem, notebook.cells)
        drawn += [record["figure"] for record in queries.records(notebook.cells, "figure")]
    assert ledger.holds() and ledger.findings
    quoted = re.search(r"```text\n(.*?)```", (root / "README.md").read_text("utf-8"), re.S)[1]
    assert set(quoted.splitlines()) < set(str(ledger).splitlines())
    for label in NUMBERED + UNNUMBERED:
        assert re.match(r"(every N|symbolic|exhaustive|exact): .", ledger.evidence(label)), label
    assert {label for label in NUMBERED if ledger.strongest(label) == "every N"} == {
        *(f"Lemma {n}" for n in (1, 2, 4, 6)),
        *(f"Theorem {n}" for n in (3, 4, 5, 6)),
        *("Proposition 2", "Proposition 4", "Remark 6"),
    }
    assert {"fig1_zigzag", "fig2_star", "fig3_disconnected", "fig4_sliding_window"} < set(drawn)
    for suffix in ("pdf", "png"):
        assert sorted(drawn) == sorted(p.stem for p in (root / "figures").glob(f"*.{suffix}"))
