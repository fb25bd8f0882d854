"""Turn a figure into bytes that are the same on every run, and into a notebook's output."""

import base64
import html
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

import matplotlib as mpl
from IPython.display import update_display
from matplotlib.figure import Figure

from ._display import display

PRINT_DPI = 300
SCREEN_DPI = 180
_SHOWN_PIXELS_PER_INCH = 110  # how large a notebook shows a picture

# The entries that would differ between runs or versions. None leaves one out.
_STEADY_METADATA: dict[str, dict[str, None]] = {
    "pdf": {"Creator": None, "CreationDate": None, "Producer": None},
    "svg": {"Creator": None, "Date": None},
}
_EPS_DATE = re.compile(rb"\n%%CreationDate: .*")  # which no option leaves out
TRUETYPE = 42  # journals refuse matplotlib's default, the fonts of Type 3


class Bundle(NamedTuple):
    """A notebook's output: its forms under their MIME types, and its metadata."""

    data: Mapping[str, object]
    metadata: dict[str, dict[str, object]]

    def show(self, place: str | None = None) -> None:
        """Add this output to the current cell. With a `place`, it can be replaced later."""
        display(self.data, metadata=self.metadata, raw=True, display_id=place)

    def replace(self, place: str) -> None:
        """Put this output where another was shown."""
        update_display(self.data, metadata=self.metadata, raw=True, display_id=place)


@contextmanager
def laid_out(fig: Figure, dpi: int) -> Iterator[None]:
    """Lay a figure out once, and hold it. Otherwise each `savefig` would draw it twice."""
    engine = fig.get_layout_engine()
    screen_dpi = fig.dpi
    # Under these settings, to take a figure's engine away is to give it the default one.
    with mpl.rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        try:
            if engine is not None:
                fig.set_dpi(dpi)
                engine.execute(fig)
                fig.set_layout_engine(None)
            yield
        finally:
            fig.set_dpi(screen_dpi)
            fig.set_layout_engine(engine)


def take_from_pyplot(fig: Figure) -> None:
    """Close a figure that pyplot made, or Jupyter would show it again at the end of the cell."""
    if fig.canvas.manager is not None:
        from matplotlib import pyplot  # which is loaded already in that case, and only then needed

        pyplot.close(fig)


def png(fig: Figure, dpi: int) -> bytes:
    """Render a figure, with nothing in the file that varies between runs."""
    buffer = io.BytesIO()
    with laid_out(fig, dpi):
        fig.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()


def vector(fig: Figure, suffix: str) -> bytes:
    """Render a figure as "pdf", "svg" or "eps", with no date and no random names."""
    buffer = io.BytesIO()
    with mpl.rc_context(
        {"svg.hashsalt": "histolib", "pdf.fonttype": TRUETYPE, "ps.fonttype": TRUETYPE}
    ):
        fig.savefig(buffer, format=suffix, metadata=_STEADY_METADATA.get(suffix), dpi=PRINT_DPI)
    return _EPS_DATE.sub(b"", buffer.getvalue(), count=1)


def bundle(fig: Figure, image: bytes, caption: str) -> Bundle:
    """Return the output that shows a figure's PNG."""
    data = {"image/png": base64.b64encode(image).decode(), "text/plain": f"<{caption}>"}
    width = round(_SHOWN_PIXELS_PER_INCH * fig.get_figwidth())
    return Bundle(
        data, {"image/png": {"width": width, "alt": caption}, "histolib": {"caption": caption}}
    )


def caption_line(caption: str) -> Bundle:
    """Return the line under a picture. Handouts and the web edition set their own instead."""
    sentence = caption.rstrip(".") + "."
    data = {"text/plain": sentence, "text/html": f"<div><i>{html.escape(sentence)}</i></div>"}
    return Bundle(data, {"histolib": {"repeats_caption": True}})
