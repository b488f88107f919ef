import json

import pytest

from tests.support.tables import causes

SQUARE = {"type": "Polygon", "coordinates": [[[-95, 39], [-94, 39], [-94, 40], [-95, 39]]]}


def collection(*features, **members):
    listed = [
        {"type": "Feature", "geometry": shape, "properties": told} for shape, told in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **members})


def test_features_are_rows_and_a_point_is_a_position(read_text):
    point = {"type": "Point", "coordinates": [-94.6, 39.1, 300]}
    report, rows = read_text(
        collection((point, {"Name": "Pat"}), (SQUARE, {"Name": "Lee", "FIPS": [1001, "29095"]}))
    )
    assert causes(report) == []
    assert (rows[0]["latitude"], rows[0]["longitude"], rows[0]["geometry"]) == (39.1, -94.6, None)
    assert (rows[1]["geometry"], rows[1]["counties"]) == (SQUARE, ("01001", "29095"))


def test_a_problem_is_numbered_by_its_feature(read_text):
    report, _ = read_text(collection((None, {"name": "Pat"}), (None, {"name": None})))
    assert causes(report) == ["Row 2, column name: This needs a value."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"type": ', "not valid JSON at line 1"),
        ('{"features": [1]}', "not a GeoJSON feature"),
        ('{"a":' * 100_000, "not valid GeoJSON"),
        (collection(), "no features"),
        (collection((SQUARE, {}), crs={"properties": {"name": "EPSG:3857"}}), "in a projection"),
    ],
    ids=range(5),
)
def test_other_json_is_refused_with_its_cause(read_text, content, cause):
    assert cause in causes(read_text(content)[0])[0]
