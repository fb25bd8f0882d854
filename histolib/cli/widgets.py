"""Replace live widgets by what they show, since a stored notebook has no kernel behind it."""

import base64
from collections.abc import Iterator
from functools import partial
from typing import Any

import nbformat

WIDGET = "application/vnd.jupyter.widget-view+json"
_display = partial(nbformat.v4.new_output, "display_data")


def still(outputs: list[Any], state: dict[str, Any], buffers: dict[str, Any]) -> Iterator[Any]:
    """Yield the outputs, with each widget as its pictures, its text and its controls' values.

    Parameters
    ----------
    outputs : list
    state, buffers : dict
        What nbclient has recorded of each widget, under its id.
    """
    for output in outputs:
        data = output.get("data", {})
        view = data.pop(WIDGET, None)
        live = view and not set(data) - {"text/plain"}  # else it has brought its own still picture
        yield from (live and list(_shown(view["model_id"], state, buffers))) or [output]


def _shown(key: str, state: dict[str, Any], buffers: dict[str, Any]) -> Iterator[Any]:
    widget = state.get(key, {})
    for child in widget.get("children", []):
        yield from _shown(child.removeprefix("IPY_MODEL_"), state, buffers)
    yield from still([nbformat.from_dict(o) for o in widget.get("outputs", [])], state, buffers)
    model, value = widget.get("_model_name", ""), widget.get("value")
    if model == "ImageModel":
        kind = widget["format"].replace("jpg", "jpeg")
        for buffer in buffers.get(key, {}).values():
            text = base64.b64decode(buffer["data"]).decode() if "svg" in kind else buffer["data"]
            yield _display({f"image/{kind}": text})
    elif model in ("HTMLModel", "HTMLMathModel") and value:
        yield _display({"text/html": value})
    else:
        options, index = widget.get("_options_labels"), widget.get("index")
        if options and index is not None:
            value = options[index] if isinstance(index, int) else [options[i] for i in index]
        if value not in (None, "") and model != "PasswordModel":
            name = widget.get("description", "").rstrip(": ")
            yield _display({"text/plain": f"{name} = {value}" if name else str(value)})
