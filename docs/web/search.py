"""Tell Sphinx's search of the places that have no heading: statements, figures and names."""

from docutils import nodes
from nbformat import NotebookNode
from sphinx.environment import BuildEnvironment

from web import names, stored


class Place(nodes.Element):
    """Holds a title that the search lists, and that the page does not show."""


def skip(writer: object, place: Place) -> None:
    """Write nothing for a place."""
    raise nodes.SkipNode


def add_places(tree: nodes.document, page: str, env: BuildEnvironment) -> None:
    """Add what a reader may ask for on this page, each with the anchor that it leads to."""
    anchors: dict[str, str] = {}
    if page.startswith("notebooks/"):
        notebook = stored.read(stored.ROOT / f"{page}.ipynb")
        anchors |= _figures(notebook, prefix="")
        for cell in notebook.cells:
            for label in stored.states(cell):
                anchors[label] = stored.anchor(label)
        for equation, _ in stored.equations(notebook):
            anchors[equation.label] = stored.anchor(equation.label)
            anchors[f"({equation.number})"] = stored.anchor(equation.label)
        for number in stored.exercises(notebook):
            for label in f"Exercise {number}", f"Solution {number}":
                anchors[label] = stored.anchor(label)
    elif page == "figures/README":
        for notebook in stored.notebooks().values():
            anchors |= _figures(notebook, prefix="gallery-")

    for name, entry in env.domains.python_domain.objects.items():
        if entry.docname == page and not entry.aliased:
            anchors[names.as_written(name)] = entry.node_id
    for title, anchor in anchors.items():
        tree += Place("", nodes.title(text=title), ids=[anchor])


def _figures(notebook: NotebookNode, prefix: str) -> dict[str, str]:
    """Return each figure's anchor, under its file's name and under its label in the paper."""
    anchors = {}
    for cell in notebook.cells:
        for figure in stored.figures(cell):
            anchors[figure.name] = prefix + stored.anchor(figure.name)
            if figure.label:
                anchors[figure.label] = anchors[figure.name]
    return anchors
