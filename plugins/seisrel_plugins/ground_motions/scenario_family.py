from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BaseModel, Field, ValidationError, model_validator

from seisrel.api import (
    Accelerogram,
    Distribution,
    Floats,
    Formula,
    GroundMotionModel,
    Inherits,
    InputError,
    MotionRequest,
    MotionSimulator,
    Parameters,
    Problem,
    Setup,
    suggest,
    units,
)

# The sources are tabulated at these standard normal values of magnitude and of distance.
_GRID = np.linspace(-5.0, 5.0, 201)


class Law(Parameters):
    shorthand: ClassVar[str | None] = "formula"

    formula: str = Field(description="Of the magnitude M and the distance R in km")
    unit: str = Field("", description="Of its result")

    @model_validator(mode="after")
    def _readable(self) -> Self:
        try:
            Formula(self.formula).require_names(["M", "R"])
        except InputError as error:
            raise ValueError(str(error)) from None
        return self

    def __call__(self, magnitude: Floats | float, distance: Floats | float) -> Floats:
        return Formula(self.formula)({"M": magnitude, "R": distance})


class ScenarioFamily(MotionSimulator):
    """Motions from earthquakes that could cause the intensity, in the outline of Alamilla et al. (2001).

    For each motion a magnitude and a distance are drawn given the level y, from a density proportional to
    f(M) f(R) φ(ln(y/median(M, R))/dispersion). Your `laws` turn them into parameters of the `model`, whose motion the
    study then scales to y. No coefficients come with it. M and R are independent before y is known.
    """

    name: ClassVar[str] = "scenario_family"
    version: ClassVar[int] = 1
    attributes: ClassVar[tuple[str, ...]] = ("magnitude", "distance")

    model: GroundMotionModel = Field(description="The simulated process, with values that the laws replace")
    magnitude: Distribution = Field(description="Of the earthquakes, whatever their intensity")
    distance: Annotated[Distribution, Inherits(units.LENGTH)] = Field(description="Likewise")
    median_intensity: Law = Field(description="The attenuation law, in the study's measure")
    dispersion: float = Field(gt=0, description="The deviation of the intensity's logarithm about that law")
    laws: dict[str, Law] = Field(description="By the path of a parameter of the model, such as envelope.decay_start")

    @model_validator(mode="after")
    def _simulates(self) -> Self:
        if not isinstance(self.model, MotionSimulator) or self.model.count is not None:
            raise ValueError("The model must be a simulated process. Give any count beside it, not inside it.")
        if min(self.distance.from_standard_normal(_GRID)) < 0:
            raise ValueError("The distance can be negative. Truncate its distribution at zero.")
        return self

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        if not setup.levels or setup.measure is None:
            yield Problem("Magnitude and distance are drawn for an intensity.", "Add intensity levels.")
            return
        try:
            units.unit_factor(self.median_intensity.unit or "%", setup.measure.dimension)
        except units.UnitError:
            cause = f"The law must give {setup.measure.label}, which is {setup.measure.dimension.name}."
            yield Problem(cause, f"Give its unit, such as {setup.measure.dimension.usual_unit}.", ("median_intensity",))
            return
        for level in setup.levels:
            self._model_for(*self.scenario(level, 0.5, 0.5))
            if np.abs(self._epsilons(level)).min() > 3:
                cause = f"The level {level:.4g} (SI) is more than three deviations from the law for every earthquake."
                yield Problem(cause, "Check the law and its unit.", ("median_intensity",), warning=True)

    def motion_lengths(self) -> Sequence[tuple[int, float]]:
        return () if {"duration", "time_step"} & self.laws.keys() else self.model.motion_lengths()

    def _epsilons(self, level: float) -> Floats:
        """A row for each magnitude of the grid, and a column for each distance."""
        magnitudes, distances = self.magnitude.from_standard_normal(_GRID), self.distance.from_standard_normal(_GRID)
        unit = self.median_intensity.unit
        median = self.median_intensity(magnitudes[:, None], distances / 1000) * units.unit_factor(
            unit, units.natural_dimension(unit)
        )
        if not (median > 0).all():
            raise InputError("median_intensity is not positive for every magnitude and distance.", "Check its formula.")
        return np.broadcast_to(np.log(level / median) / self.dispersion, (len(_GRID), len(_GRID)))

    def scenario(self, level: float, first: float, second: float) -> tuple[float, float]:
        """The magnitude and distance [m] at two uniform numbers. A motion keeps its numbers at every level."""
        exponent = self._epsilons(level) ** 2 + _GRID**2 + _GRID[:, None] ** 2
        weights = np.exp((exponent.min() - exponent) / 2)
        z_magnitude = _quantile(weights.sum(axis=1), first)
        z_distance = _quantile(weights[np.abs(_GRID - z_magnitude).argmin()], second)
        return float(self.magnitude.from_standard_normal(z_magnitude)), float(
            self.distance.from_standard_normal(z_distance)
        )

    def _model_for(self, magnitude: float, distance: float) -> MotionSimulator:
        values = {
            tuple(
                path.replace("[", ".").replace("]", "").split(".")
            ): f"{float(law(magnitude, distance / 1000))!r} {law.unit}"
            for path, law in self.laws.items()
        }
        try:
            return _changed(self.model, values)
        except ValidationError as error:
            fault = error.errors()[0]
            where = "".join(f"{key}: " for key in fault["loc"][:1])
            reason = fault["msg"].removeprefix("Value error, ").rstrip(".")
            cause = f"The laws fail at M {magnitude:.2f} and {distance / 1000:.0f} km: {where}{reason}."
            raise InputError(cause, "Check each law's formula and unit.") from None

    def simulate(self, request: MotionRequest) -> Accelerogram:
        if request.intensity is None:
            raise InputError("Magnitude and distance are drawn for an intensity.", "Give one.")
        magnitude, distance = self.scenario(request.intensity, *request.rng.random(2))
        motion = self._model_for(magnitude, distance).simulate(request)
        return replace(motion, attributes={"magnitude": magnitude, "distance": distance})


def _quantile(weights: Floats, probability: float) -> float:
    cumulative = np.cumsum(np.append(0.0, weights[1:] + weights[:-1]))
    return float(np.interp(probability * cumulative[-1], cumulative, _GRID))


def _changed(original: Any, values: Mapping[tuple[str, ...], str]) -> Any:
    """A validated copy of a model or a list, with text in place of the numbers at these paths."""
    if () in values:
        return values[()]
    is_model = isinstance(original, BaseModel)
    entries = (
        dict(original)
        if is_model
        else {str(i): item for i, item in enumerate(original if isinstance(original, Sequence) else ())}
    )
    for key in dict.fromkeys(path[0] for path in values):
        if key not in entries:
            raise InputError(f"A law sets '{key}', which the model does not have.", suggest(key, entries))
        entries[key] = _changed(entries[key], {path[1:]: value for path, value in values.items() if path[0] == key})
    if not is_model:
        return tuple(entries.values())
    return type(original)(**{key: value for key, value in entries.items() if value is not None})
