import ipywidgets
import pytest

from histolib.companion import plots, sliders

ALL = {name: x for name, x in vars(sliders).items() if isinstance(x, sliders.Slider)}


def settings(slider):
    """All controls at their lowest and at their highest, then each alone at each of its ends."""
    first = {name: value for name, (_, value, _) in slider.controls.items()}
    ends = {n: r if isinstance(r, list) else r[:2] for n, (_, _, r) in slider.controls.items()}
    for side in (0, -1):
        yield {name: values[side] for name, values in ends.items()}
    for name, values in ends.items():
        yield from ({**first, name: value} for value in values)


@pytest.mark.parametrize("name", ALL)
def test_draws_at_the_ends_of_its_ranges(name):
    pictures = {plots.png(ALL[name].draw(**values), 30) for values in settings(ALL[name])}
    assert len(pictures) > len(ALL[name].controls)


def test_a_control_redraws_and_an_error_is_shown(monkeypatch):
    boxes, outputs, vbox = [], [], ipywidgets.VBox
    monkeypatch.setattr(ipywidgets, "VBox", lambda parts: boxes.append(parts) or vbox(parts))
    monkeypatch.setattr(sliders, "display", lambda data, **_: outputs.append(data))
    sliders.show(
        sliders.slider("A", j=("j", 1, (0, 7, 1)))(lambda j: sliders.paths.draw("star", j))
    )
    row, image, message = boxes[0]
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} < set(outputs[0])
    before = image.value
    row.children[0].value = 2
    assert image.value != before and not message.value
    row.children[0].value = 0
    assert "j is 0" in message.value


def test_showing_a_figure_writes_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plots.show(plots.figure()[0], "Empty", "empty")
    assert not list(tmp_path.iterdir())
