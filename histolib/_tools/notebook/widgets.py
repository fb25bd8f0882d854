"""Replace live widgets by what they show, since a stored notebook has no kernel behind it.

Text, pictures and plain values are shown. Any other widget is only named, as its state may not be
what the browser makes of it.
"""

import base64
import html
from collections.abc import Iterator
from typing import Any, NamedTuple

import nbformat

from .queries import Cell, Output, record_of

WIDGET = "application/vnd.jupyter.widget-view+json"
_REFERENCE = "IPY_MODEL_"  # before an id, where one widget names another

Traits = dict[str, Any]  # a widget's attributes, as JSON


class Recorded(NamedTuple):
    """What nbclient has recorded of each open widget, under its id."""

    state: dict[str, Traits]
    buffers: dict[str, dict[tuple[str, ...], dict[str, str]]]  # binary attributes, in base64


def has_shown_one(cell: Cell) -> bool:
    """Whether a cell shows a widget, or showed one before `make_still` replaced it."""
    if cell.metadata.get("histolib", {}).get("showed_widget"):
        return True
    outputs = [o for o in cell.get("outputs", []) if "jupyter_only" not in record_of(o)]
    return any(WIDGET in output.get("data", {}) for output in outputs)


def make_still(cell: Cell, widgets: Recorded) -> None:
    """Replace the widgets of a cell that has just run, and record in its metadata if it had any.

    They show their last state, which any later cell may have set.
    """
    record = cell.metadata.get("histolib", {})
    if record.pop("showed_widget", False) and not record:
        del cell.metadata["histolib"]
    if has_shown_one(cell):
        cell.metadata["histolib"] = {**record, "showed_widget": True}
    cell.outputs = list(still(cell.outputs, widgets))


def still(outputs: list[Output], widgets: Recorded) -> Iterator[Output]:
    """Yield the outputs, with each widget as its pictures, its text and its controls' values."""
    for output in outputs:
        data = output.get("data", {})
        view = data.pop(WIDGET, None)
        has_still_form = bool(set(data) - {"text/plain"})
        if not view or has_still_form or "jupyter_only" in record_of(output):
            yield output
        else:
            # Its text is left out: that is its repr, which lists its hidden parts too.
            yield from _shown(view["model_id"], widgets)


def _shown(key: str, widgets: Recorded) -> Iterator[Output]:
    """Yield what one widget shows."""
    key = key.removeprefix(_REFERENCE)
    widget = widgets.state.get(key)
    if widget is None or _is_hidden(widget, widgets):
        return
    kind = widget.get("_model_name", "").removesuffix("Model")
    name = str(widget.get("description") or "").rstrip(": ")
    is_standard = widget.get("_model_module", "").startswith("@jupyter-widgets/")

    if not is_standard or _is_linked(key, widgets):
        yield _named(kind, name)
    elif "children" in widget:
        yield from _children_shown(widget, widgets)
    elif kind == "Output":
        caught = [nbformat.from_dict(output) for output in widget.get("outputs", [])]
        yield from still(caught, widgets)
    elif kind == "Image" and widget["format"] != "url":
        for buffer in widgets.buffers.get(key, {}).values():
            yield _picture(widget["format"], buffer["data"])
    elif kind in ("HTML", "HTMLMath"):
        text = f"{html.escape(name)} {widget['value']}".strip()
        if text:
            yield _display("text/html", text)
    elif kind == "Button":
        yield _display("text/plain", f"[{name}]")
    else:
        value = "" if kind == "Password" else _value(widget)
        if value is None:
            yield _named(kind, name)
        elif name or value:
            yield _display("text/plain", f"{name} = {value}".rstrip() if name else value)


def _is_hidden(widget: Traits, widgets: Recorded) -> bool:
    layout = widgets.state.get(str(widget.get("layout")).removeprefix(_REFERENCE), {})
    return layout.get("display") == "none" or layout.get("visibility") in ("hidden", "collapse")


def _is_linked(key: str, widgets: Recorded) -> bool:
    """Whether a link, as from `jslink`, lets the browser set something of this widget."""
    links = [w for w in widgets.state.values() if w.get("_model_name", "").endswith("LinkModel")]
    return any(link["target"][0] == _REFERENCE + key for link in links)


def _children_shown(widget: Traits, widgets: Recorded) -> Iterator[Output]:
    """Yield what a container shows. Tabs, accordions and stacks have one child open, at most."""
    titles = {str(index): title for index, title in enumerate(widget.get("titles", []))}
    titles |= widget.get("_titles", {})  # as ipywidgets 7 has them
    for index, child in enumerate(widget["children"]):
        if titles.get(str(index)) and widget["_model_name"] != "StackModel":
            yield _display("text/plain", f"[{titles[str(index)]}]")
        is_open = widget.get("selected_index", index) == index
        if is_open:
            yield from _shown(child, widgets)


def _picture(image_format: str, encoded: str) -> Output:
    mime_type = "image/" + image_format.replace("jpg", "jpeg")
    if "svg" in mime_type:  # a notebook holds SVG as text, and other pictures in base64
        return _display(mime_type, base64.b64decode(encoded).decode())
    return _display(mime_type, encoded)


def _value(control: Traits) -> str | None:
    """Return a control's value as its readout has it, or None unless it is words or numbers."""
    if "_options_labels" in control:
        chosen = control["index"]
        indices = chosen if isinstance(chosen, list) else [chosen]
        return ", ".join(control["_options_labels"][i] for i in indices if i is not None)

    value = control.get("value")
    parts = value if isinstance(value, list) else [value]
    if not all(isinstance(part, (str, int, float)) for part in parts):
        return None
    try:
        return ", ".join(format(part, control.get("readout_format", "")) for part in parts)
    except ValueError:  # a format that only the browser knows
        return None


def _named(kind: str, name: str) -> Output:
    """Return what stands for a widget that cannot be shown."""
    output = _display("text/plain", f"{name} <{kind} widget>".lstrip())
    output.metadata["histolib"] = {"stands_for_widget": kind}
    return output


def _display(mime_type: str, content: str) -> Output:
    return nbformat.v4.new_output("display_data", {mime_type: content})
