"""A notebook as it is to be printed: all that choosing cells has to tell setting type."""

from typing import Literal, NamedTuple

from ..notebook.queries import Cell

# How a cell is set: as it is; in a frame; on one page with what follows; or just its main heading.
Style = Literal["plain", "framed", "leading", "title"]


class Entry(NamedTuple):
    """A cell on paper. `origin` is the place in the source notebook that a message should name."""

    cell: Cell
    origin: int
    style: Style = "plain"


class Passage(NamedTuple):
    """Some cells, and the number of lines to write on that follow them on the same page."""

    entries: list[Entry]
    lines: int = 0


class Edition(NamedTuple):
    """What one PDF holds. `label` stands in its footer.

    In a deck each passage is a slide, and its first entry is the slide's title.
    """

    label: str
    passages: list[Passage]
    asks_for_name: bool = False
    is_deck: bool = False

    @property
    def entries(self) -> list[Entry]:
        """All its cells, in order."""
        return [entry for passage in self.passages for entry in passage.entries]
