"""Writes one hazard curve as each program does."""

import json

import numpy as np

LEVELS, RATES = np.array([0.1, 0.3, 0.6]), np.array([2e-2, 2e-3, 1e-4])


def _in_50_years(scale):
    return [f"{probability:.9E}" for probability in -np.expm1(-50 * scale * RATES)]


def openquake_csv(ids=("3", "1", "1010")):
    """The site in position n has n times the rates."""
    lines = ["#,,,,,,\"kind='mean', investigation_time=50.0, imt='PGA'\""]
    lines += [",".join(["custom_site_id,lon,lat,depth", *(f"poe-{level:.7f}" for level in LEVELS)])]
    return lines + [",".join([f"{one},10.5,40.5,0.0", *_in_50_years(scale)]) for scale, one in enumerate(ids, 1)]


def openquake_xml(attributes='IMT="PGA"', sites=1):
    lines = ["<?xml version='1.0' encoding='UTF-8'?>"]
    lines += ['<nrml xmlns:gml="http://www.opengis.net/gml" xmlns="http://openquake.org/xmlns/nrml/0.4">']
    lines += [f'<hazardCurves {attributes} investigationTime="50.0">', f"<IMLs>{' '.join(map(str, LEVELS))}</IMLs>"]
    for site in range(1, sites + 1):
        lines += [f"<hazardCurve><gml:Point><gml:pos>{site}.5 40.5</gml:pos></gml:Point>"]
        lines += [f"<poEs>{' '.join(_in_50_years(site))}</poEs></hazardCurve>"]
    return [*lines, "</hazardCurves>", "</nrml>"]


def usgs_static(nodes=((34, -118, 1),), site=(34, -118)):
    """Each node has its latitude, its longitude and a factor on the rates."""
    metadata = {"imt": {"value": "PGA"}, "latitude": site[0], "longitude": site[1], "xvals": LEVELS.tolist()}
    data = [{"latitude": north, "longitude": east, "yvals": (scale * RATES).tolist()} for north, east, scale in nodes]
    return json.dumps({"status": "success", "response": [{"metadata": metadata, "data": data}]}, indent=1).split("\n")


def usgs_by_site_class():
    curves = [
        [
            {
                "metadata": {"imt": {"value": "PGA"}, "siteClass": name},
                "data": {"xs": LEVELS.tolist(), "ys": rates.tolist()},
            }
        ]
        for name, rates in (("BC", RATES), ("D", 2 * RATES))
    ]
    return [json.dumps({"status": "success", "response": curves})]
