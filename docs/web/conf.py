"""The web edition. `make book` builds it from the notebooks and the docs, as they are stored."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

project = "histolib"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "web.docstrings",
    "web.edition",
]
root_doc = "README"
include_patterns = [
    "README.md",
    "notebooks/*.ipynb",
    "figures/README.md",
    "docs/*.md",
    "docs/web/*.md",
]
exclude_patterns = [".*", "book", "build", "handouts"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
highlight_language = "none"
smartquotes_action = "D"  # dashes only, since a quote may be a prime

default_role = "code"
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"
autodoc_inherit_docstrings = False

html_title = project
html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],  # the sidebar has the search
}
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = [("book.js", {"defer": "defer"})]
copybutton_selector = "div:is(.highlight-python, .highlight-sh, .highlight-default) pre"
copybutton_prompt_text = r">>> |\.\.\. ?"  # of an example, only the lines with a prompt are copied
copybutton_prompt_is_regexp = True
html_copy_source = False
html_show_copyright = False
html_search_scorer = str(Path(__file__).with_name("scorer.js"))
html_show_search_summary = False  # a page that is opened from the disk may not fetch another

mathjax_path = "mathjax/tex-chtml-full.js"
mathjax3_config = {
    "tex": {"packages": {"[-]": ["noundefined", "noerrors"]}},  # let an error show as one
    "options": {"enableMenu": False},  # some of its entries load files from outside
}
