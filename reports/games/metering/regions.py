"""Maps over the two firms' capacities."""

from collections.abc import Sequence

import numpy as np

from ....solve.games.metering import MeteringMarket
from ....solve.games.wholesale import REGIONS
from ... import style
from ...contents import Axes
from ...document import Canvas, Figure
from .analysis import CapacityGrid

_FILLS = (style.LIGHT_GREY, style.SKY, style.BLUE, style.ORANGE, style.VERMILION)


def plot_map(axes: Axes, grid: CapacityGrid, names: Sequence[str]) -> None:
    """Fill each class of the grid with its own colour."""
    edges = np.concatenate([[0], grid.steps, [grid.limit]])
    for name, fill in zip(names, _FILLS, strict=False):
        inside = np.pad(grid.classes == name, 1, mode="edge").astype(float)
        axes.contourf(edges, edges, inside, levels=[0.4, 1.5], colors=[fill])
        axes.fill([], [], color=fill, label=name)
    axes.set(xlabel="Capacity of firm A", ylabel="Capacity of firm B")
    axes.set(xlim=(0, grid.limit), ylim=(0, grid.limit))
    axes.locator_params(nbins=4)
    axes.grid(visible=False)


def regions_figure(
    grid: CapacityGrid, rtp_share: float, model: MeteringMarket | None = None
) -> Figure:
    """Map the regions of the retail price (the paper's figure 5), and mark the model's place."""

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        plot_map(axes, grid, REGIONS)
        axes.set_title(f"{100 * rtp_share:g}% on meters")
        if model:
            place = np.minimum([model.small_capacity, model.large_capacity], grid.limit)
            axes.plot(*place, "o", color=style.BLACK, clip_on=False, label="this market")
        canvas.legend(loc="outside right center")

    return Figure(
        "retail_regions",
        draw,
        "The capacity regions of the retail price. It is zero, intermediate (up to 0.5) or high "
        "(some consumers are priced out). In the scarce regions all capacity is sold even at the "
        f"lowest demand. Capacity beyond {grid.limit} changes no region.",
        "A map over both firms' capacities. The retail price is zero when both have at least 1, "
        "and capacity is scarce near the origin.",
        size=(4.3, 2.9),
    )
