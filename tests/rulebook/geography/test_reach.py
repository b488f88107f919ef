import numpy as np
import pytest
import shapely
from pyproj import Geod

from rulebook.geography.areas import Area, Circle
from rulebook.geography.counties import all_counties, with_land_lost_since_2000
from rulebook.geography.geojson import BadOutline, land_of
from rulebook.geography.reach import Contact, Reach, touches

GEOD = Geod(ellps="WGS84")
DENVER = (39.74, -104.99)
SQUARE = shapely.box(-105.1, 39.6, -104.9, 39.8)


def moved(place, bearing, metres):
    longitude, latitude, _ = GEOD.fwd(place[1], place[0], bearing, metres)
    return latitude, longitude


def contact(area, reach):
    touch = touches([area], [reach])[0].get(0)
    return touch and touch.contact


def in_counties(*codes, **rest):
    return Area(counties=frozenset(codes), **rest)


@pytest.mark.parametrize(
    ("metres", "expected"),
    [(56_326, Contact.INSIDE), (56_328, Contact.DISC), (57_326, Contact.DISC), (57_328, None)],
)
def test_a_circle_is_touched_to_the_metre_and_has_no_margin(metres, expected):
    reach = Reach(*moved(DENVER, 70, metres), 1_000)
    assert contact(Area(circle=Circle(*DENVER, 56_327)), reach) == expected


@pytest.mark.parametrize(
    ("metres", "expected"),
    [(-200, Contact.INSIDE), (400, Contact.DISC), (2_300, Contact.MARGIN), (2_700, None)],
)
def test_a_county_has_a_margin_of_two_kilometres(metres, expected):
    # Laramie County's southern edge is Wyoming's, on the 41st parallel.
    edge = shapely.LineString([(-104.5, 40.9), (-104.5, 41.1)]).intersection(
        all_counties()["56021"].outline.boundary
    )
    reach = Reach(*moved((edge.y, edge.x), 180, metres), 500)
    assert contact(in_counties("56021"), reach) == expected


def test_a_link_touches_what_its_path_crosses_and_nothing_beyond_its_end():
    site = moved(DENVER, 270, 60_000)
    area = Area(circle=Circle(*DENVER, 5_000))
    assert contact(area, Reach(*site, 100, moved(DENVER, 90, 60_000))) == Contact.PATH
    assert contact(area, Reach(*site, 100, moved(DENVER, 270, 5_010))) is None


def test_the_reason_names_the_county_and_the_gap():
    inside, near = touches(
        [in_counties("08031")], [Reach(*DENVER, 100), Reach(39.73, -105.07, 100)]
    )
    assert inside[0].reason == "The site is inside the licensed area (Denver, CO)."
    assert near[0].margin_only
    assert "km short of the licensed area (Denver, CO), within the 2 km margin" in near[0].reason


def test_an_excluded_county_is_not_part_of_the_area():
    boulder = Reach(40.05, -105.35, 100)
    excluded = frozenset({"08013"})
    assert contact(in_counties("08013", "08031"), boulder) == Contact.INSIDE
    assert contact(in_counties("08013", "08031", excluded_counties=excluded), boulder) is None
    circle = Area(circle=Circle(*DENVER, 56_327), excluded_counties=excluded)
    assert contact(circle, boulder) is None
    assert contact(circle, Reach(*DENVER, 100)) == Contact.INSIDE


def test_an_excluded_polygon_leaves_a_hole_that_a_wider_reach_still_crosses():
    area = Area(circle=Circle(*DENVER, 56_327), excluded_polygon=SQUARE)
    assert contact(area, Reach(39.7, -105.0, 8_000)) is None
    assert contact(area, Reach(39.7, -105.0, 9_000)) == Contact.DISC


def test_an_area_that_is_wholly_excluded_touches_nothing():
    area = Area(polygon=SQUARE, excluded_polygon=SQUARE.buffer(1))
    assert area.bounds() is None
    assert contact(area, Reach(*DENVER, 50_000)) is None


def test_nothing_on_file_touches_nothing():
    assert touches([], [Reach(*DENVER, 100)]) == [{}]


def test_old_county_codes_find_the_land_they_stood_for():
    assert contact(in_counties("46113"), Reach(43.3, -102.55, 100)) == Contact.INSIDE
    broomfield = Reach(39.95, -105.05, 1)
    denver_market = in_counties(*with_land_lost_since_2000(["08013", "08031"]))
    assert contact(denver_market, broomfield) == Contact.INSIDE


def test_excluding_a_merged_city_does_not_cut_out_the_county_that_took_it():
    area = in_counties("51019", "51515", excluded_counties=frozenset({"51515"}))
    assert contact(area, Reach(37.25, -79.45, 100)) == Contact.INSIDE


def test_a_polygon_drawn_across_the_date_line_stays_small():
    ring = [[179.5, 51], [-179.5, 51], [-179.5, 52], [179.5, 52]]
    area = Area(polygon=land_of({"type": "Polygon", "coordinates": [ring]}))
    assert contact(area, Reach(51.5, 179.9, 1)) == Contact.INSIDE
    assert contact(area, Reach(51.5, -179.9, 1)) == Contact.INSIDE
    assert contact(area, Reach(51.5, -100, 1)) is None


def test_a_ring_that_crosses_itself_keeps_both_lobes():
    bow_tie = {"type": "Polygon", "coordinates": [[[0, 0], [2, 2], [2, 0], [0, 2]]]}
    assert land_of(bow_tie).area == pytest.approx(2)


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        ({"type": "LineString", "coordinates": [[0, 0], [1, 1]]}, "must be a GeoJSON Polygon"),
        ([1, 2], "must be a GeoJSON Polygon"),
        ({"type": "Polygon", "coordinates": []}, "lists of"),
        ({"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}, "encloses no land"),
        ({"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [2, 2]]]}, "encloses no land"),
        ({"type": "Polygon", "coordinates": [[[39, -105], [39, -104]]]}, "longitude first"),
        ({"type": "Polygon", "coordinates": [[[float("nan"), 1]]]}, "not on the earth"),
        ({"type": "Polygon", "coordinates": [[["a", "b"]]]}, "two numbers"),
    ],
)
def test_a_bad_outline_is_refused_with_its_cause(geometry, cause):
    with pytest.raises(BadOutline, match=cause):
        land_of(geometry)


# The brute-force check shares no code with the product: it samples every edge and path
# densely, and measures geodesics between the samples.
SAMPLING_ERROR_M = 120


def brute_gap_m(area, reach):
    path = np.array([[reach.longitude, reach.latitude]])
    if reach.far_end:
        ends = (reach.longitude, reach.latitude, reach.far_end[1], reach.far_end[0])
        count = int(GEOD.inv(*ends)[2] / 150) + 2
        path = np.array(GEOD.npts(*ends, count, initial_idx=0, terminus_idx=0))
    if area.circle:
        points, size = (
            np.array([[area.circle.longitude, area.circle.latitude]]),
            area.circle.radius_m,
        )
    else:
        land = all_counties()[next(iter(area.counties))].outline
        if shapely.intersects_xy(land, *path.T).any():
            return -reach.radius_m
        points, size = shapely.get_coordinates(land.segmentize(0.001)), 0
        points = points[np.abs(points[:, 1] - reach.latitude) < 0.5]
        points = points[np.abs((points[:, 0] - reach.longitude + 180) % 360 - 180) < 0.8]

    def from_point(point, targets):
        return GEOD.inv(*np.broadcast_arrays(*point, *targets.T))[2]

    from_site = from_point(path[0], points)
    gap = from_site.min(initial=np.inf) - size - reach.radius_m
    close = points[from_site - size < len(path) * 150 + 2_500]
    return min(gap, *(from_point(point, close).min(initial=np.inf) - size for point in path))


@pytest.mark.parametrize(
    ("codes", "only_near_date_line"),
    [(["08031", "08001", "08005", "08014", "08059"], False), (["12087"], False), (["02016"], True)],
    ids=["Denver's county edges", "the Florida Keys", "the Aleutians' date line"],
)
def test_touches_agree_with_a_brute_force_geodesic_check(codes, only_near_date_line):
    random = np.random.default_rng(2758)
    corners = shapely.get_coordinates([all_counties()[code].outline for code in codes])
    if only_near_date_line:
        corners = np.vstack([corners[np.abs(corners[:, 0]) > 179], [[180, 51.7]] * 40])

    def place(spread_m):
        longitude, latitude = random.choice(corners)
        return moved((latitude, longitude), random.uniform(0, 360), random.uniform(0, spread_m))

    areas = [in_counties(code) for code in codes]
    areas += [Area(circle=Circle(*place(60_000), random.uniform(5e3, 56e3))) for _ in range(12)]
    reaches = []
    for number in range(60):
        site = place(9_000)
        far_end = moved(site, random.uniform(0, 360), 7_000) if number % 4 == 0 else None
        reaches.append(Reach(*site, random.uniform(100, 4_000), far_end))

    seen = set()
    for reach, found in zip(reaches, touches(areas, reaches), strict=True):
        for index, area in enumerate(areas):
            gap, margin = brute_gap_m(area, reach), 0 if area.circle else 2_000
            if 0 < gap < SAMPLING_ERROR_M or 0 < gap - margin < SAMPLING_ERROR_M:
                continue
            expected = "touch" if gap <= 0 else "margin" if gap <= margin else "none"
            touch = found.get(index)
            actual = "none" if not touch else "margin" if touch.margin_only else "touch"
            assert actual == expected, (reach, area, gap)
            seen.add(expected)
    assert seen == {"touch", "margin", "none"}
