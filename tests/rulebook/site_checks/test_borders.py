import numpy as np
import pytest
import shapely

from rulebook.geodesy import destination, distance_m
from rulebook.geography import counties
from rulebook.geography.border_margins import margin_m
from rulebook.geography.borders import Border, outlines
from tests.support.borders import fcc_lines
from tests.support.site_checks import make_site, section_of

BURIEN = (47.47, -122.347)


@pytest.fixture(scope="module", params=["Canada", "Mexico"])
def fcc(request, shared_data):
    lines = shapely.MultiLineString(fcc_lines(shared_data, request.param))
    return request.param, Border(shapely.simplify(lines, 0.00002, preserve_topology=False))


def check_of(country, place, **surroundings):
    section = section_of("27.57", make_site("WCS", None, place), **surroundings)
    assert section.blockers == []
    return next(check for check in section.checks if check.subject == country)


def places_around(border, count, within_km, seed):
    """Seeded places on land, at sea and abroad, spread evenly along the line."""
    random = np.random.default_rng(seed)
    on_line = shapely.line_interpolate_point(
        border.lines, random.uniform(0, border.lines.length, count)
    )
    x, y = shapely.get_coordinates(on_line).T
    meters = random.uniform(0.5, 1, count) * within_km * 1000
    return np.column_stack(destination(y, x, random.uniform(0, 360, count), meters)).tolist()


def test_without_the_line_the_figure_is_approximate_and_errs_toward_a_flag():
    near, far = check_of("Canada", BURIEN), check_of("Mexico", BURIEN)
    assert (near.result, far.result) == ("flagged", "clear")
    assert near.sentence.startswith(
        "The site is about 126.9 km from Canada, and the border itself may be within 120 km."
    )
    for check in (near, far):
        assert "approximate" in check.sentence
        assert "rfdocket import borders" in check.sentence


def test_a_line_that_is_given_decides_for_its_country_alone():
    borders = {"Canada": Border(shapely.LineString([(-125, 48.6), (-120, 48.6)]))}
    check = check_of("Canada", BURIEN, borders=borders)
    assert check.sentence == "The site is 125.6 km from the border with Canada, beyond 120 km."
    assert check.result == "clear"
    assert "approximate" in check_of("Mexico", BURIEN, borders=borders).sentence


def test_the_distance_is_that_of_the_nearest_of_all_points(fcc):
    _, border = fcc
    x, y = shapely.get_coordinates(shapely.segmentize(border.lines, 0.005)).T
    for place in [*places_around(border, 12, 400, seed=1), (13.45, 144.78), (18.2, -66.5)]:
        assert border.distance_m(*place) == pytest.approx(distance_m(*place, y, x).min(), abs=5)


@pytest.mark.parametrize("flag_km", [10, 120, 200, 300, 2000])
def test_no_seeded_place_within_the_flag_distance_is_clear_without_the_line(fcc, flag_km):
    country, border = fcc
    for place in places_around(border, 500, flag_km, seed=flag_km):
        to_line = border.distance_m(*place)
        gap = outlines()[country].distance_m(*place) - to_line
        assert gap <= margin_m(country, *place, to_line / 1000), place


def test_no_shore_or_county_line_near_a_border_is_clear_without_the_line(fcc):
    """Each place is tried at the smallest setting that should flag it."""
    country, border = fcc
    corners = shapely.get_coordinates([each.outline for each in counties.all_counties().values()])
    corners = corners[np.unique(np.round(corners / 0.25), axis=0, return_index=True)[1]]
    near = corners[shapely.dwithin(border.lines.simplify(0.1), shapely.points(corners), 4.5)]
    assert len(near) > 500
    for x, y in near:
        flag_km = border.distance_m(y, x) / 1000
        assert check_of(country, (y, x), border_km=flag_km).result == "flagged", (y, x)
