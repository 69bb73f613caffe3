"""The layout of `results.json`. Values are in SI and ratios; one that does not exist is null."""

from typing import Any

from pydantic import BaseModel, ConfigDict

RESULTS_VERSION = 1


class CaseResults(BaseModel):
    """`analyses` holds, by analysis and then by criterion, a `status` and that analysis's own values."""

    model_config = ConfigDict(defer_build=True)

    id: str
    choices: dict[str, Any]
    statuses: dict[str, int]
    effective_sample_size: float | None = None
    analyses: dict[str, dict[str, dict[str, Any]]]


class Results(BaseModel):
    model_config = ConfigDict(defer_build=True)

    version: int = RESULTS_VERSION
    name: str
    versions: dict[str, str]
    warnings: list[str]
    cases: list[CaseResults]
    comparisons: dict[str, dict[str, dict[str, Any]]] = {}
    published: list[dict[str, Any]] = []
