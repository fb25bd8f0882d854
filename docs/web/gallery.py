"""The gallery, which stands for figures/README.md on the web."""

import json

from histolib._tools.notebook import queries
from histolib._tools.reproduce.figures import as_markdown
from web import stored

_HEAD = """\
# Gallery

The notebooks' figures, each as a PDF and as a PNG at 300 dots an inch.
"""
# Sphinx copies a picture to _images. A link to its source would make a second copy.
_FIGURE = """
```{{figure}} {name}.png
:alt: {alt}
:figclass: picture
:name: gallery-{anchor}
:target: ../_images/{name}.png

{caption}. [In its chapter](#{anchor}) · [PDF]({name}.pdf) ·
<a href="../_images/{name}.png" download>PNG</a>
```
"""


def markdown() -> str:
    """Return a page with every exported figure, its files and a link to its place."""
    page = _HEAD
    for notebook in stored.notebooks().values():
        page += f"\n## {stored.title(notebook)}\n"
        for record in queries.records(notebook.cells, "figure"):
            name = record["figure"]
            alt = json.dumps(" ".join(record["caption"].splitlines()), ensure_ascii=False)
            caption = as_markdown(record["caption"])
            page += _FIGURE.format(name=name, alt=alt, caption=caption, anchor=stored.anchor(name))
    return page
