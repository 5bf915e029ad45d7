"""Turning a drawing function and one setting of its sliders into pixels."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from paper_models._errors import NoAnswer
from paper_models._records import readable
from paper_models.course._figures import clipped, draw_fitted, pixels, require_sound


@dataclass
class Painter:
    """Draws on a new figure each time, so that no picture depends on the one before.

    Fitting the panels to their labels takes longer than drawing them. So it is done once, which
    also keeps the axes still while a slider moves, and again only if a label would be cut off.
    """

    draw: Callable[..., Any]
    panels: tuple[int, int]
    size: tuple[float, float]
    projection: str | None
    dpi: float
    strict: bool
    _layouts: dict[int, list[Bbox]] = field(default_factory=dict)

    def paint(self, setting: dict[str, Any]) -> Image.Image:
        """The picture for one setting, or the reason why that setting has none."""
        try:
            figure = self._drawn(setting, fit=not self._layouts)
            if clipped(figure):
                figure = self._drawn(setting, fit=True)
            if self.strict:
                require_sound(figure)
        except NoAnswer as reason:
            figure = self._message(str(reason))
        except Exception as error:
            values = ", ".join(f"{name} = {readable(v)}" for name, v in setting.items())
            error.add_note(f"This happened in {readable(self.draw)} at {values}.")
            raise
        return pixels(figure)

    def _figure(self, fit: bool) -> Figure:
        figure = Figure(self.size, self.dpi, constrained_layout=fit)
        FigureCanvasAgg(figure)
        return figure

    def _drawn(self, setting: dict[str, Any], fit: bool) -> Figure:
        figure = self._figure(fit)
        options = {"projection": self.projection}
        self.draw(*figure.subplots(*self.panels, squeeze=False, subplot_kw=options).flat, **setting)
        if not fit:
            if len(figure.axes) not in self._layouts:  # a colour bar or twin axis came or went
                return self._drawn(setting, fit=True)
            for ax, position in zip(figure.axes, self._layouts[len(figure.axes)]):
                ax.set_position(position)
        draw_fitted(figure)
        positions = [ax.get_position(original=True) for ax in figure.axes]
        self._layouts.setdefault(len(positions), positions)
        return figure

    def _message(self, text: str) -> Figure:
        figure = self._figure(fit=False)
        lines = textwrap.fill(text, int(9 * self.size[0]))
        figure.text(0.5, 0.5, lines, ha="center", va="center", fontsize=12, parse_math=False)
        figure.canvas.draw()
        return figure
