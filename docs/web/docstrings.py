"""The Sphinx extension that makes the reference from the docstrings."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from web import names

_AFTER_NAPOLEON = 600  # a priority; napoleon's handlers have 500
_CODE_OR_BAR = re.compile(
    r"""
    (?P<code> `+ [^`]+ `+ )     # `a | b` or ``a | b``
    | \|                        # or a bar outside code, as in |x|
    """,
    re.VERBOSE,
)
_CLASS_NAME = re.compile(r"(?<![\w.])([A-Z][a-z]\w+)")  # Cells, but not N or numpy.random.Generator


def setup(app: Sphinx) -> ExtensionMetadata:
    """Choose how an entry is laid out, and connect the steps to Sphinx's events."""
    app.setup_extension("sphinx.ext.napoleon")
    app.config.add_module_names = True
    # Keep each field as it is written: "alpha, beta" share one text, and a type precedes its text.
    app.config.napoleon_use_param = False
    app.config.napoleon_use_rtype = False
    app.config.napoleon_custom_sections = [("Attributes", "params_style")]

    app.connect("autodoc-skip-member", _skip_tuple_fields)
    app.connect("autodoc-process-docstring", _escape_bars, priority=_AFTER_NAPOLEON)
    app.connect("object-description-transform", _link_types)
    app.connect("doctree-read", _shorten_modules)
    return {}


def _skip_tuple_fields(
    app: Sphinx, what: str, name: str, member: object, skip: bool, options: object
) -> bool | None:
    """Leave out the fields of a named tuple, which its class describes under "Attributes"."""
    docstring = member.__doc__ or ""
    if docstring.startswith("Alias for field number"):
        return True
    return None  # autodoc decides


def _escape_bars(
    app: Sphinx, what: str, name: str, documented: object, options: object, lines: list[str]
) -> None:
    """Keep |x| in a docstring from being read as markup."""

    def escaped(match: re.Match[str]) -> str:
        return match["code"] or r"\|"

    lines[:] = [_CODE_OR_BAR.sub(escaped, line) for line in lines]


def _link_types(app: Sphinx, domain: str, kind: str, entry: addnodes.desc_content) -> None:
    """Link our classes in the fields' types, which napoleon sets in italics. Others stay text."""
    for italics in list(entry.findall(nodes.emphasis)):
        parts = _CLASS_NAME.split(italics.astext())
        italics.clear()
        for part in parts:
            if _CLASS_NAME.fullmatch(part):
                link = addnodes.pending_xref(refdomain="py", reftype="class", reftarget=part)
                link["refspecific"] = True  # look in every module
                link += nodes.inline(text=part)
                italics += link
            else:
                italics += nodes.Text(part)


def _shorten_modules(app: Sphinx, page: nodes.document) -> None:
    """Head each entry as a user writes it: `hl.families.star`, or `exact.gram`. Its id stays."""
    for module in page.findall(addnodes.desc_addname):
        module[:] = [nodes.Text(names.as_written(module.astext()))]
