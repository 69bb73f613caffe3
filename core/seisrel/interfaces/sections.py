"""Rectangular, flanged and round sections with their bars and hoops."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.interfaces.arrays import ArrayGroup, Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Sections(ArrayGroup):
    """Many sections at once, in SI. `depth` lies in the plane of bending, and covers are clear, to the hoops.

    `side_area` is shared by `side_layers` evenly spaced between the top and the bottom bars. `bars_across` is the
    count in the fuller of those two layers. A hoop has `hoop_legs` in each direction.

    A flange has its whole `flange_width`, the web's included, and bars of `flange_steel_area` at its mid-thickness. A
    round section has its diameter as `width` and `depth`, and its layers of bars at even angles around a circle.
    """

    width: Any
    depth: Any
    top_cover: Any
    bottom_cover: Any
    side_cover: Any
    bar_diameter: Any
    hoop_diameter: Any
    hoop_spacing: Any
    hoop_legs: Any = 2
    top_area: Any = 0.0
    bottom_area: Any = 0.0
    side_area: Any = 0.0
    side_layers: Any = 0
    bars_across: Any = 2
    flange_width: Any = 0.0
    flange_thickness: Any = 0.0
    flange_steel_area: Any = 0.0
    flange_on_top: Any = True
    is_round: Any = False

    @property
    def steel_area(self) -> Floats:
        return self.top_area + self.bottom_area + self.side_area

    @property
    def web_area(self) -> Floats:
        """The gross area without the flange's overhangs."""
        return self.width * self.depth * np.where(self.is_round, np.pi / 4, 1.0)

    @property
    def overhang_area(self) -> Floats:
        return np.maximum(self.flange_width - self.width, 0.0) * self.flange_thickness

    @property
    def core_area(self) -> Floats:
        return self.core_width * self.core_depth * np.where(self.is_round, np.pi / 4, 1.0)

    @property
    def centroid_offset(self) -> Floats:
        """From mid-depth to the centroid of the gross section, toward the flange."""
        return self.overhang_area * (self.depth - self.flange_thickness) / 2 / (self.web_area + self.overhang_area)

    @property
    def inertia(self) -> Floats:
        """Of the gross section, about its centroid."""
        web = self.width * self.depth**3 * np.where(self.is_round, np.pi / 64, 1 / 12)
        overhangs = self.overhang_area * (self.flange_thickness**2 / 12 + (self.depth - self.flange_thickness) ** 2 / 4)
        return web + overhangs - (self.web_area + self.overhang_area) * self.centroid_offset**2

    @property
    def core_width(self) -> Floats:
        """Between the hoops' centre lines."""
        return self.width - 2 * self.side_cover - self.hoop_diameter

    @property
    def core_depth(self) -> Floats:
        return self.depth - self.top_cover - self.bottom_cover - self.hoop_diameter

    @property
    def effective_depth(self) -> Floats:
        """From the top face to the bottom bars."""
        return self.depth - self.bottom_cover - self.hoop_diameter - self.bar_diameter / 2

    @property
    def hoop_area(self) -> Floats:
        """Of all the legs in one direction."""
        return self.hoop_legs * np.pi * self.hoop_diameter**2 / 4

    @property
    def hoop_ratio(self) -> Floats:
        """ρs, the volume of the hoops over that of the core."""
        return self.hoop_area / self.hoop_spacing * (1 / self.core_width + 1 / self.core_depth)

    def upside_down(self) -> "Sections":
        return replace(
            self,
            top_cover=self.bottom_cover,
            bottom_cover=self.top_cover,
            top_area=self.bottom_area,
            bottom_area=self.top_area,
            flange_on_top=np.logical_not(self.flange_on_top),
        )
