import csv

import pytest

from rulebook.geography import borders, counties


@pytest.mark.parametrize(
    ("place", "country", "kilometres"),
    [
        ((48.0, -110.0), "Canada", 111.2),  # one degree south of the 49th parallel
        ((64.0, -143.0), "Canada", 97.8),  # two degrees west of the 141st meridian
        ((31.5, -110.0), "Mexico", 18.5),  # Arizona's southern border is at 31° 20′
        ((42.3314, -83.0458), "Canada", 1.0),  # Detroit, across the river from Windsor
        ((48.366, -124.612), "Canada", 21.0),  # Neah Bay, across the strait from Vancouver Island
    ],
)
def test_the_distance_to_a_neighbour_is_right_within_two_kilometres(place, country, kilometres):
    assert borders.distances_m(*place)[country] / 1000 == pytest.approx(kilometres, abs=2)


def test_guam_is_far_from_both_neighbours():
    assert min(borders.distances_m(13.45, 144.78).values()) > 7_000_000


def test_every_outline_is_valid_land():
    outlines = [county.outline for county in counties.all_counties().values()]
    assert len(outlines) == 3_233
    assert all(outline.is_valid and outline.area > 0 for outline in outlines)


def test_a_box_finds_the_counties_that_show_in_it():
    found = counties.counties_in(40.95, -104.6, 41.05, -104.5)
    assert [county.label for county in found] == ["Weld, CO", "Laramie, WY"]


def test_the_fccs_markets_cover_every_outline_and_name_no_unknown_county(shared_data):
    with (shared_data / "FCCCNTY2K.txt").open(encoding="latin-1") as file:
        codes = {row["FIPS"] for row in csv.DictReader(file) if row["BTA"] not in ("", "0")}
    assert all(counties.is_known(code) for code in codes)
    covered = counties.covering(counties.with_land_lost_since_2000(codes))
    assert covered == set(counties.all_counties())
