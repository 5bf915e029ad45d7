"""What a chapter needs besides the models: figures, explorers, tables and progress bars."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from paper_models._tables import Table

if TYPE_CHECKING:
    from paper_models.course._explorer import explore
    from paper_models.course._figures import show
    from paper_models.course._progress import progress, progress_bar
    from paper_models.course._sliders import Slider

__all__ = ["Slider", "Table", "explore", "progress", "progress_bar", "show"]

# Loaded on first use, so that commands and sheets start without matplotlib and ipywidgets.
_HOMES = {
    "Slider": "_sliders",
    "explore": "_explorer",
    "progress": "_progress",
    "progress_bar": "_progress",
    "show": "_figures",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
