"""Rebuild the county outlines, borders and base map from their public-domain sources.

Run `python -m scripts.derive_geography` from the checkout. It needs npm and pip, fetches the
packages into a temporary folder, and prints how far the outlines stray from their source.
"""

import importlib
import json
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry import mapping, shape

from rulebook.geography import storage

NPM_PACKAGES = ["us-atlas@3.0.1", "world-atlas@2.0.2"]
# plotly-geo carries the Census Bureau's 1:500,000 county file unchanged; pyshp reads it.
PIP_PACKAGES = ["plotly-geo==1.0.0", "pyshp==3.1.6"]
CENSUS_COUNTIES = "_plotly_geo/package_data/cb_2016_us_county_500k.shp"
CENSUS_STATES = "_plotly_geo/package_data/cb_2016_us_state_500k.shp"
BASE_MAP = Path(__file__).parent.parent / "core/static/core/outlines.json"
NEIGHBOURS = {
    "Bahamas",
    "Belize",
    "British Virgin Is.",
    "Canada",
    "Cuba",
    "Dominican Rep.",
    "Guatemala",
    "Haiti",
    "Jamaica",
    "Mexico",
}
TOLERANCE_DEG = 0.004
KM_PER_DEGREE = 111.7  # the longest that a degree gets


def fetch(folder):
    subprocess.run(["npm", "pack", "--silent", *NPM_PACKAGES], cwd=folder, check=True)
    for archive in folder.glob("*.tgz"):
        with tarfile.open(archive) as package:
            package.extractall(folder / archive.name.rpartition("-")[0], filter="data")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
    subprocess.run([*pip, folder, *PIP_PACKAGES], check=True)


def polygons_of(geometry):
    parts = shapely.get_parts(shapely.make_valid(geometry, method="structure"))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def read_topology(path, layer, names=None):
    """Yield (id, name, outline) from a quantised TopoJSON file."""
    topology = json.loads(path.read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def polygon(rings):
        lines = [np.vstack([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring]) for ring in rings]
        lines = [line for line in lines if len(line) > 3]
        return shapely.Polygon(lines[0], lines[1:]) if lines else None

    for item in topology["objects"][layer]["geometries"]:
        name = item["properties"]["name"]
        if names is None or name in names:
            parts = [item["arcs"]] if item["type"] == "Polygon" else item["arcs"]
            outline = shapely.multipolygons([polygon(part) for part in parts])
            yield item.get("id"), name, polygons_of(outline)


def read_census(folder, path):
    sys.path.insert(0, str(folder))
    with importlib.import_module("shapefile").Reader(folder / path) as reader:
        return {row.record["GEOID"]: (row.record, shape(row.shape)) for row in reader}


def write_counties(counties, states):
    outlines, labels = [], []
    for fips, (record, source) in sorted(counties.items()):
        simple = shapely.simplify(source, TOLERANCE_DEG)
        on_grid = shapely.transform(simple, lambda points: points.round(4))
        outlines.append(polygons_of(on_grid))
        labels.append((fips, record["NAME"], states[record["STATEFP"]][0]["STUSPS"]))
    storage.write("counties", outlines, labels)


def write_borders(folder, states):
    """Each neighbour's outline: in detail near the United States, and coarse far from it."""
    nation = shapely.union_all([outline.convex_hull for outline in state_parts(states)])
    near = nation.simplify(0.2).buffer(3)
    world = folder / "world-atlas/package/countries-10m.json"
    lines, labels = [], []
    for _, name, outline in read_topology(world, "countries", {"Canada", "Mexico"}):
        close = outline.boundary.intersection(near).simplify(TOLERANCE_DEG)
        far = outline.boundary.difference(near).simplify(0.1)
        parts = shapely.get_parts(shapely.transform([close, far], lambda points: points.round(4)))
        lines.append(shapely.multilinestrings([part for part in parts if part.length > 0]))
        labels.append((name,))
    storage.write("borders", lines, labels)


def state_parts(states):
    return shapely.get_parts([outline for _, outline in states.values()])


def write_base_map(folder):
    countries = read_topology(
        folder / "world-atlas/package/countries-50m.json", "countries", NEIGHBOURS
    )
    states = read_topology(folder / "us-atlas/package/states-10m.json", "states")
    features = []
    for kind, places, tolerance in [("country", countries, 0.06), ("state", states, 0.01)]:
        for _, name, outline in places:
            simple = shapely.transform(outline.simplify(tolerance), lambda points: points.round(3))
            properties = {"name": name, "kind": kind}
            features.append(
                {"type": "Feature", "properties": properties, "geometry": mapping(simple)}
            )
    collection = {
        "type": "FeatureCollection",
        "credit": "US Census Bureau and Natural Earth, through us-atlas and world-atlas",
        "features": features,
    }
    BASE_MAP.write_text(json.dumps(collection, separators=(",", ":")) + "\n", encoding="utf-8")


def report_error(title, outlines, counties):
    """Print how far each county's source vertices lie outside its outline."""
    worst = []
    for fips, outline in outlines.items():
        source = counties[fips][1]
        to_km = np.array([np.cos(np.radians(source.centroid.y)), 1]) * KM_PER_DEGREE
        flat = shapely.transform(outline, lambda points, to_km=to_km: points * to_km)
        vertices = shapely.points(shapely.get_coordinates(source) * to_km)
        worst.append(shapely.distance(flat, vertices).max())
    beyond = sum(distance > 2 for distance in worst)
    print(f"{title}: {len(worst)} counties, worst {max(worst):.2f} km, {beyond} beyond 2 km")


def main(folder):
    fetch(folder)
    counties, states = read_census(folder, CENSUS_COUNTIES), read_census(folder, CENSUS_STATES)
    write_base_map(folder)
    write_counties(counties, states)
    write_borders(folder, states)
    ours = {labels[0]: outline for outline, labels in storage.read("counties")}
    report_error("Our outlines", ours, counties)
    atlas = read_topology(folder / "us-atlas/package/counties-10m.json", "counties")
    usable = {fips: outline for fips, _, outline in atlas if not outline.is_empty}
    report_error("us-atlas, for comparison", usable, counties)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
