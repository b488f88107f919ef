import numpy as np
import pytest

from rulebook.geodesy import bearing_deg, circle, distance_m, nad27_to_nad83


def dms(degrees, minutes, seconds):
    return degrees + minutes / 60 + seconds / 3600


def test_distances_and_bearings_agree_with_karneys_vectors(shared_data):
    lat1, lon1, azimuth, lat2, lon2, _, metres = np.loadtxt(shared_data / "GeodTest-100.dat").T[:7]
    assert len(metres) == 100
    assert distance_m(lat1, lon1, lat2, lon2) == pytest.approx(metres, abs=1e-7)
    # Between points that are nearly opposite, the bearing is ill-conditioned.
    clear = metres < 19_000_000
    assert bearing_deg(lat1, lon1, lat2, lon2)[clear] == pytest.approx(azimuth[clear], abs=1e-6)


def test_a_degree_along_the_equator_follows_from_the_ellipsoids_radius():
    assert distance_m(0, 0, 0, 1) == pytest.approx(6_378_137 * np.pi / 180, abs=1e-6)


def test_numbers_give_a_number_and_arrays_keep_their_shape():
    assert type(distance_m(39, -94, 40, -94)) is float
    assert distance_m(39, -94, [40], -94).shape == (1,)
    assert distance_m(39, -94, np.full((2, 3), 40), -94).shape == (2, 3)
    assert distance_m(39, -94, [], []).shape == (0,)


def test_west_is_a_bearing_of_270():
    assert bearing_deg(0, 0, 0, -1) == 270


def test_a_circle_across_the_date_line_stays_in_one_piece():
    ring = circle(52, 179.99, 5000)
    latitudes, longitudes = np.array(ring).T
    assert ring[0] == ring[-1]
    assert distance_m(52, 179.99, latitudes, longitudes) == pytest.approx(5000)
    assert 179.9 < longitudes.min() < 180 < longitudes.max() < 180.1


def test_nad27_moves_about_45_m_northeast_in_miami():
    miami = (25.97, -80.2)
    converted = nad27_to_nad83(*miami)
    assert distance_m(*miami, *converted) == pytest.approx(45, abs=3)
    assert 10 < bearing_deg(*miami, *converted) < 45


def test_the_origin_of_nad27_lands_within_5_m_of_its_nad83_position():
    meades_ranch = nad27_to_nad83(dms(39, 13, 26.686), -dms(98, 32, 30.506))
    assert distance_m(*meades_ranch, dms(39, 13, 26.712), -dms(98, 32, 31.745)) < 5


@pytest.mark.parametrize("place", [(61.2, -149.9), (51.9, -176.6), (52.8, 173.2)])
def test_alaska_has_shifts_of_its_own(place):
    assert 100 < distance_m(*place, *nad27_to_nad83(*place)) < 300


@pytest.mark.parametrize("place", [(21.3, -157.8), (18.4, -66.1), (13.5, 144.8)])
def test_a_place_outside_nad27_is_refused_and_not_passed_through(place):
    with pytest.raises(ValueError, match="cannot be converted from NAD27"):
        nad27_to_nad83(*place)
