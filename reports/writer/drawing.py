"""Drawing a figure in the house style, without touching matplotlib's global state."""

import io
import warnings
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.figure
import matplotlib.style
from matplotlib import ticker

from ..contents import Figure
from ..style import SETTINGS, VERMILION


def drawn(figure: Figure) -> matplotlib.figure.Figure:
    """Return the figure as a matplotlib figure that pyplot does not manage."""
    with _house_style():
        canvas = _Canvas(figsize=figure.size, layout="constrained")
        figure.draw(canvas)
        _plain_log_ticks(canvas)
        if figure.simulated:
            canvas.suptitle("Simulated data", x=0.995, ha="right", size=8, color=VERMILION)
    return canvas


def save_figure(figure: Figure, folder: Path) -> None:
    """Write ``NAME.png`` and ``NAME.pdf``."""
    canvas = drawn(figure)
    canvas.savefig(folder / f"{figure.name}.png")
    canvas.set_layout_engine(None)  # the layout is settled; even "none" would draw it again
    canvas.savefig(folder / f"{figure.name}.pdf", metadata={"CreationDate": None})


class _Canvas(matplotlib.figure.Figure):
    """A figure that keeps the house style when it is saved, and shows itself in a notebook."""

    def savefig(self, fname: Any, **options: Any) -> None:  # pyright: ignore[reportIncompatibleMethodOverride]
        with _house_style():
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


@contextmanager
def _house_style() -> Generator[None]:
    with matplotlib.style.context(["default", SETTINGS]), warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes here, and in full in the tables.
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        yield


def _plain_log_ticks(canvas: matplotlib.figure.Figure) -> None:
    """Label logarithmic axes with plain numbers, since the style parses no mathematics."""
    for axes in canvas.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), ticker.LogFormatter):
                low, high = sorted(axis.get_view_interval())
                if axis.get_scale() == "log" and high < 100 * low:
                    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
                axis.set_minor_formatter(ticker.NullFormatter())
