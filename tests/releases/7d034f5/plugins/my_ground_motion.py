from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Accelerogram, MotionRequest, MotionSimulator, Time


class MyGroundMotion(MotionSimulator):
    """White noise, smoothed by a moving average, under a half sine. Put your method and its source here."""

    name: ClassVar[str] = "my_ground_motion"

    duration: Time = Field(20.0, ge=1, description="Of the motion")
    smoothing: Time = Field(0.1, ge=0.01, le=1, description="The length of the average")

    def simulate(self, request: MotionRequest) -> Accelerogram:
        """In m/s²; the study scales it to its levels. All randomness comes from `request.rng`."""
        step = 0.01
        noise = request.rng.standard_normal(round(self.duration / step) + 1)
        smooth = np.convolve(noise, np.ones(round(self.smoothing / step)), mode="same")
        return Accelerogram(self.name, step, smooth * np.sin(np.linspace(0, np.pi, len(noise))))
