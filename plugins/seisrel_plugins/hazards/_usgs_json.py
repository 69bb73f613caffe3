"""The curves in the answers of the USGS's web services: the dynamic ones and the static ones, old and current."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.api import Floats, InputError


@dataclass(frozen=True, eq=False)
class ServedCurve:
    """`site` is the site class or the Vs30 that it is for, if the answer says."""

    imt: str
    site: str
    levels: Floats
    rates: Floats
    warnings: tuple[str, ...] = ()


def served_curves(file: str, text: str) -> list[ServedCurve]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is damaged or cut short: {error}.", "Download it again.") from None
    if not isinstance(document, dict) or document.get("status", "success") != "success" or "response" not in document:
        raise InputError(f"{file} is not a USGS service's answer with hazard curves.", "Check the request.")
    try:
        return [curve for entry in _entries(document["response"]) for curve in _curves(file, entry)]
    except KeyError as error:
        cause = f"{file} is not laid out as a USGS hazard curve: it has no entry {error}."
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError):
        cause = f"{file} is not laid out as a USGS hazard curve."
    raise InputError(cause, "Save the levels and the rates as a table, and read it with use: table.")


def _entries(response: Any) -> Iterator[Mapping[str, Any]]:
    """An answer for every site class has a list for each."""
    for entry in response if isinstance(response, list) else response["hazardCurves"]:
        yield from entry if isinstance(entry, list) else [entry]


def _value(entry: Any) -> str:
    return str(entry["value"] if isinstance(entry, dict) else entry)


def _curves(file: str, entry: Mapping[str, Any]) -> Iterator[ServedCurve]:
    metadata, data = entry.get("metadata", entry), entry["data"]
    imt, site = _value(metadata["imt"]), _value(metadata.get("siteClass", metadata.get("vs30", "")))
    if isinstance(data, dict):
        yield ServedCurve(imt, site, _floats(data["xs"]), _floats(data["ys"]))
    elif "xvals" in metadata:
        yield ServedCurve(imt, site, _floats(metadata["xvals"]), *_at_the_site(file, metadata, data))
    else:
        for part in [part for part in data if part["component"] == "Total"]:
            values = part["values"] if "values" in part else {"xs": metadata["xvalues"], "ys": part["yvalues"]}
            yield ServedCurve(imt, site, _floats(values["xs"]), _floats(values["ys"]))


def _floats(values: Any) -> Floats:
    return np.array([np.nan if value is None else float(value) for value in values])


def _at_the_site(file: str, site: Mapping[str, Any], nodes: Sequence[Any]) -> tuple[Floats, tuple[str, ...]]:
    """The older static service gives the nodes of its grid around the site. The rates are bilinear between them."""
    if len(nodes) == 1:
        return _floats(nodes[0]["yvals"]), ()
    weights = np.ones(len(nodes))
    for axis in ("latitude", "longitude"):
        places = np.array([float(node[axis]) for node in nodes])
        if (spacing := np.ptp(places)) > 0:
            weights *= 1 - np.abs(places - float(site[axis])) / spacing
    if not np.isclose(weights.sum(), 1.0) or weights.min() < -1e-6:
        raise InputError(f"{file} has {len(nodes)} curves that do not surround its site.", "Download it again.")
    warning = f"{file}: the rates are interpolated to the site, between {len(nodes)} nodes of the USGS's grid."
    return weights @ np.array([_floats(node["yvals"]) for node in nodes]), (warning,)
