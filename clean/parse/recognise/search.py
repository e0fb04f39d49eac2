"""What a read is looking for."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from ...options import ReadOptions
from ..layout import Layout
from .remedies import names_of


@dataclass(frozen=True, eq=False)
class Search:
    """The kinds of table that are wanted, and the layouts that files are compared with.

    Attributes:
        kinds: The tidy tables wanted; none for all of them.
        reading: What the user says about the files.
        layouts: The layouts to recognise, of any kind.
        other_layouts: Those of other inputs, whose columns the user may name too.
    """

    kinds: tuple[str, ...]
    reading: ReadOptions
    layouts: Sequence[Layout]
    other_layouts: Sequence[Layout] = ()

    @property
    def what(self) -> str:
        """What messages call the tables that are wanted."""
        return self.kinds[0] if self.kinds else "market data"

    @functools.cached_property
    def known(self) -> list[Layout]:
        """The layouts that are recognised by their headers."""
        return [layout for layout in self.layouts if not layout.guess]

    @functools.cached_property
    def wanted(self) -> list[Layout]:
        """The known layouts of the wanted kinds and market."""
        market = self.reading.market
        of_kind = [each for each in self.known if not self.kinds or each.kind in self.kinds]
        return [each for each in of_kind if not market or each.market in ("", market)]

    @functools.cached_property
    def guesses(self) -> list[Layout]:
        """The layouts of the wanted kind that find their columns by content."""
        guesses = [layout for layout in self.layouts if layout.guess]
        return [layout for layout in guesses if not self.kinds or layout.kind == self.what]

    @functools.cached_property
    def column_names(self) -> set[str]:
        """Every name that ``columns=`` takes."""
        return names_of([*self.layouts, *self.other_layouts])
