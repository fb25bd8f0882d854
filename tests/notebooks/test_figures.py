"""The committed pictures are what the notebooks draw. nbval does not compare pictures."""

import base64
import re
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader
from scipy import ndimage

import histolib as hl
from cell_runner import code_cells, needed_by, run
from histolib._tools.notebook import files, queries
from histolib.companion import _pictures, _rendering, check, plots

LEVELS = 24  # of 255: a smaller step in shade is let pass


def stray_pixels(first, second):
    """Count the pixels of two PNGs that no neighbour in the other picture explains.

    Another processor may round a line or a label onto the next pixel. So a pixel need only lie
    between the lightest and the darkest of the 3 x 3 at its place in the other picture.
    """
    if _pictures.look_the_same(first, second):
        return 0
    a, b = (_pictures.pixels(png).astype(np.int16) for png in (first, second))
    assert a.shape == b.shape
    count = 0
    for picture, other in (a, b), (b, a):
        darkest = ndimage.minimum_filter(other, (3, 3, 1))
        lightest = ndimage.maximum_filter(other, (3, 3, 1))
        count += np.sum((picture < darkest - LEVELS) | (picture > lightest + LEVELS))
    return count


def test_the_comparison_forgives_a_pixel_and_sees_a_change():
    def picture(title="N = 6", height=0.5, colour=0, shift=0):
        fig, ax = plots.figure(height=1, width=2)
        fig.set_layout_engine("none")
        ax.set_position([0.2 + shift / 600, 0.25, 0.7, 0.5])
        ax.plot([0, 1, 2], [0, height, 1], color=plots.COLOURS[colour])
        ax.set_title(title)
        return plots.png(fig, _rendering.PRINT_DPI)

    original = picture()
    assert not _pictures.look_the_same(original, picture(shift=1))
    assert stray_pixels(original, picture(shift=1)) == 0
    for change in {"title": "N = 8"}, {"height": 0.53}, {"colour": 5}:
        assert stray_pixels(original, picture(**change)) > 0


def drawing_cells(path):
    """The cells that show a picture and those that they need, in the notebook's order."""
    cells = code_cells(path)
    drawing = [cell for cell in cells if re.search(r"(plots|sliders)\.show", cell.source)]
    needed = {cell for last in drawing for cell in needed_by(cells, last)}
    return [cell for cell in cells if cell in needed]


@pytest.fixture
def no_checks(monkeypatch):
    for name in set(check.__all__) - {"CheckFailed"}:
        monkeypatch.setattr(check, name, lambda *arguments, **options: None)


@pytest.mark.slow
def test_each_picture_is_what_its_notebook_draws(root, shipped, no_checks, monkeypatch):
    shown = []
    monkeypatch.setattr(_rendering, "display", lambda data, **_: shown.append(data))
    run(drawing_cells(shipped), {})
    drawn = [base64.b64decode(data["image/png"]) for data in shown if "image/png" in data]

    cells = files.parse(shipped.read_bytes(), shipped.name).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    stored = [output for output in outputs if "image/png" in output.get("data", {})]
    assert len(drawn) == len(stored) > 0
    for png, output in zip(drawn, stored):
        record = queries.record_of(output)
        advice = f"run make, and commit the picture of: {record['caption']}"
        assert stray_pixels(png, base64.b64decode(output.data["image/png"])) == 0, advice
        if "figure" in record:
            file = root / "figures" / f"{record['figure']}.png"
            assert stray_pixels(png, file.read_bytes()) == 0, advice
            pdf = file.with_suffix(".pdf").read_bytes()
            assert _pictures.is_sealed(pdf, "pdf", file.read_bytes()), advice


def test_figure_1_is_a_zigzag_at_every_size(root, monkeypatch):
    cells, names = code_cells(root / "notebooks" / "02_unisolvence.ipynb"), {}
    (drawing,) = [cell for cell in cells if "fig1_zigzag" in cell.source]
    monkeypatch.setattr(plots, "show", lambda *arguments: None)
    run(needed_by(cells, drawing), names)
    for N in range(3, 13):
        names["N_drawn"] = N
        run([drawing], names)
        places = names["fig"].axes[1].lines[-1].get_xydata()
        walk = [N - i // 2 if i % 2 else i // 2 for i in range(N + 1)]  # 0, N, 1, N - 1, ...
        across, down = np.diff(places[walk], axis=0).T
        assert (down < 0).all() and (across[:-1] * across[1:] < 0).all()


def test_the_recipe_for_a_column_fits_legends_and_colour_bars(
    root, no_checks, monkeypatch, tmp_path
):
    page = (root / "docs" / "figures.md").read_text("utf-8")
    (recipe,) = re.findall(r"```python\n(panels = .*?)```", page, re.S)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plots, "show", lambda *arguments: None)
    cells = code_cells(root / "notebooks" / "01_introduction.ipynb")
    for name in "averages_and_values", "gram_equal_chebyshev":  # a wide legend; a colour bar
        (drawing,) = [cell for cell in cells if f'"{name}"' in cell.source]
        run(needed_by(cells, drawing), names := {})
        exec(recipe, names)
        names["fig"].draw_without_rendering()
        box = names["fig"].get_tightbbox()
        assert box.x0 >= 0 and box.x1 <= 3.4


def labels_of(ax):
    ticks = [*ax.get_xticklabels(), *ax.get_yticklabels()] if ax.axison else []
    return [text for text in (*ticks, *ax.texts) if text.get_text()]


def assert_that_the_labels_stand_apart(fig):
    fig.draw_without_rendering()
    boxes = [text.get_window_extent().padded(-1) for ax in fig.axes for text in labels_of(ax)]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max) for box in boxes)


@pytest.mark.slow
def test_the_ten_panels_fit_the_manuscript(root, monkeypatch, tmp_path):
    page = (root / "docs" / "figures.md").read_text("utf-8")
    (recipe,) = [b for b in re.findall(r"```python\n(.*?)```", page, re.S) if "fig4d" in b]
    monkeypatch.chdir(tmp_path)
    save = Figure.savefig

    def inspected(fig, name):
        save(fig, name)
        (ax,) = fig.axes
        assert not ax.get_title()
        assert_that_the_labels_stand_apart(fig)
        for text in labels_of(ax):
            assert text.get_size() * (0.7 if "_" in text.get_text() else 1) >= 8
        assert len(labels_of(ax)) >= 14  # none is left out

    monkeypatch.setattr(Figure, "savefig", inspected)
    exec(recipe, {})
    widths = [PdfReader(path).pages[0].mediabox.width for path in tmp_path.glob("fig*.pdf")]
    assert widths == pytest.approx([0.49 * 11.9 / 2.54 * 72] * 10)


@pytest.mark.parametrize("N, width", [(13, 6.5), (16, 6.5), (40, 6.5), (16, 3.4), (120, 6.5)])
def test_the_labels_of_a_long_grid_stand_apart(N, width):
    fig, (ax, other) = plots.figure(2, width=width)
    plots.intervals(ax, hl.IntervalFamily([(0, 1), (1, N)], N))
    other.set_axis_off()
    assert_that_the_labels_stand_apart(fig)


@pytest.mark.parametrize("draw", [plots.intervals, plots.endpoint_graph])
def test_an_added_interval_stands_out_and_the_others_keep_their_colours(draw):
    _, (before, after) = plots.figure(2)
    draw(before, hl.families.sliding_window(9))
    draw(after, hl.families.sliding_window(9, "left"), added=1)
    anchor, *windows = after.lines[:9]
    assert [line.get_color() for line in windows] == [l.get_color() for l in before.lines[:8]]
    assert anchor.get_linewidth() > 2 * windows[0].get_linewidth()
    with pytest.raises(ValueError, match="added is 0"):
        draw(after, hl.families.sliding_window(9), added=0)
