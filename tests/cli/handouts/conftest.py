import re

import pytest
from pypdf import PdfReader


class Printed:
    """A PDF's pages, its text without spaces or hyphens, and where each word stands.

    A formula is a drawing. `formulas` has the place and the scale of each, under its TeX.
    """

    def __init__(self, path):
        self.pages, self.places = PdfReader(path).pages, {}
        self.formulas, self._alt = {}, None
        visitors = {"visitor_text": self._note, "visitor_operand_before": self._draw}
        text = "".join(page.extract_text(**visitors) for page in self.pages)
        self.text = re.sub(r"[\s\xad\ufe00-]", "", text)
        self.pictures = sum(len(page["/Resources"].get("/XObject", {})) for page in self.pages)

    def _draw(self, operator, operands, *_):
        if operator == b"cm" and self._alt:  # the first glyph is moved to its origin
            scale, *_, x, y = map(float, operands)
            self.formulas[self._alt], self._alt = (x, y, 1000 * scale), None
        elif operator == b"BDC":
            alt = operands[1].get("/Alt")
            self._alt = alt.decode() if isinstance(alt, bytes) else alt

    def _note(self, text, outer, inner, font, size):
        self.places[text.strip()] = outer[4] + inner[4], outer[5] + inner[5], size


@pytest.fixture
def printed(project):
    return lambda stem, reader="student": Printed(project / "handouts" / f"{stem}-{reader}.pdf")
