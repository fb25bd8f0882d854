"""The student's notebook: when it is renewed, and where its links lead."""

import json
import re
import zipfile

import nbformat
from nbformat.v4 import new_markdown_cell

from histolib._tools.handouts import edits
from histolib._tools.handouts.select import on_screen
from histolib.cli import main


def open_and_save(path):
    """Change what JupyterLab changes when it saves a notebook that nobody has touched."""
    content = json.loads(path.read_bytes())
    content["metadata"]["kernelspec"] = {"name": "python3", "display_name": "Python 3 (ipykernel)"}
    content["metadata"]["language_info"] = {"name": "python", "version": "3.12.1"}
    for cell in content["cells"]:
        cell["metadata"] |= {"trusted": True} if cell["cell_type"] == "code" else {}
    path.write_text(json.dumps(content))


def test_it_is_renewed_until_someone_edits_it(project, add_notebook, capsys):
    path = project / "handouts" / "a-student.ipynb"

    def build(title):
        add_notebook("a", new_markdown_cell(title))
        assert main(["handouts", str(project)]) == 0
        return capsys.readouterr().out

    for title in "# One", "# Two":
        assert "kept" not in build(title) and title in path.read_text()
        open_and_save(path)
    path.write_text(work := path.read_text().replace("# Two", "# My answer"))
    assert re.search("kept .*: it has been edited; move", build("# Two"))
    assert "out of date" in build("# Three") and path.read_text() == work
    path.write_text("{ half saved")
    assert "kept" in build("# Three") and path.read_text() == "{ half saved"


def test_those_of_format_version_1_are_recognized(root, tmp_path):
    zipfile.ZipFile(root / "tests/released/version-1.zip").extractall(tmp_path)
    path = tmp_path / "handouts" / "01_introduction-student.ipynb"
    source = nbformat.read(tmp_path / "notebooks" / "01_introduction.ipynb", 4)
    assert edits.state(path, source, None) == "replaceable"
    open_and_save(path)
    assert edits.state(path, source, None) == "replaceable"
    path.write_text(path.read_text().replace("*Your answer.*", "Mine.", 1))
    assert edits.state(path, source, None) == "outdated"


def test_links_and_pictures_work_from_the_handouts_folder(root, tmp_path):
    text = (
        "[next](02_unisolvence.ipynb#top) [doc](../docs/names.md) [web](https://example.org) "
        "![](../figures/terrain_profile.png) <img src='../figures/terrain_profile.png'> `[a](b)`"
    )
    notebook = nbformat.v4.new_notebook(cells=[new_markdown_cell(text)])
    folders = root / "notebooks", root / "handouts", {"02_unisolvence"}
    (cell,) = on_screen.notebooks(notebook, {0: notebook.cells[0]}, *folders)["student"].cells
    (name,) = cell.attachments
    assert cell.source == (
        "[next](02_unisolvence-student.ipynb#top) [doc](../notebooks/../docs/names.md) "
        f"[web](https://example.org) ![](attachment:{name}) <img src='attachment:{name}'> `[a](b)`"
    )


def test_no_link_leads_to_a_notebook_that_was_not_written(project, add_notebook):
    links = "[$x$ two](2.ipynb), [three](<3.ipynb#top> 'title'), <a href='3.ipynb'>3</a>."
    for name in "123":
        add_notebook(name, new_markdown_cell(links))

    def text_after(*options):
        assert main(["handouts", str(project), *options]) == 0
        return nbformat.read(project / "handouts" / "1-student.ipynb", 4).cells[0].source

    without_3 = "[$x$ two](2-student.ipynb), three, <a href='#'>3</a>."
    assert text_after("--only", "1", "--only", "2") == text_after("--only", "1") == without_3
    assert text_after().count("3-student.ipynb") == 2


def test_the_files_of_a_renamed_notebook_are_named_and_kept(project, add_notebook, capsys):
    path = add_notebook("old", new_markdown_cell("# T"))
    assert main(["handouts", str(project)]) == 0
    path.rename(path.with_stem("new"))
    assert main(["handouts", str(project)]) == 0
    (line,) = [line for line in capsys.readouterr().out.splitlines() if line.startswith("stale")]
    old = list(project.glob("handouts/old-*"))
    assert len(old) == 3 and all(path.name in line for path in old) and "new-" not in line
