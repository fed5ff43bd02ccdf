"""A figure that the program drew."""

from __future__ import annotations

import io
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._workspace import optional_module


@dataclass(frozen=True)
class Picture:
    """A PNG, which a notebook shows by itself."""

    png: bytes = field(repr=False)

    def _repr_png_(self) -> bytes:
        return self.png

    def save(self, path: str | os.PathLike[str]) -> None:
        if Path(path).suffix.lower() != ".png":
            raise ValueError("A picture is a PNG. For an SVG or a PDF, give `out` to plot.")
        Path(path).write_bytes(self.png)

    def draw(self, axes: Any = None) -> Any:
        """Draws it on these matplotlib axes, or else on the current ones, and returns them."""
        pyplot = optional_module("matplotlib.pyplot")
        axes = pyplot.gca() if axes is None else axes
        axes.imshow(pyplot.imread(io.BytesIO(self.png)))
        axes.set_axis_off()
        return axes
