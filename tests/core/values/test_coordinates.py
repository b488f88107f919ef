import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.values import BadPosition, BadValue, check_position, parse_latitude, parse_longitude


@pytest.mark.parametrize(
    "text",
    [
        *("39.1", "+39.100", "39,1", "39.1°", "39.1 N", "N39.1", "39.1° north"),
        *("39-06-00.0 N", "39° 6′ 0″ N", "39°06'00\"N", "39º 6’ 0’’ n", "39 6 0", "39:06:00"),
        *("N 39° 06.000'", "39d06m00s", "39d 06m 00s N", "39 deg 6 min 0 sec N", "390600N"),
    ],
)
def test_each_form_of_a_latitude_reads_the_same(text):
    assert parse_latitude(text) == 39.1


@pytest.mark.parametrize(
    "text",
    [
        "-94.6",
        "(94.6)",
        "94.6-",
        "-9.46E+01",
        "−94.6",
        "94.6W",
        "-94.6 W",
        "W 94 36",
        "094-36-00.0 W",
        "-94° 36′ 0″",
        "0943600.0W",
    ],
)
def test_each_form_of_a_longitude_reads_the_same(text):
    assert parse_longitude(text) == -94.6


def test_the_sign_covers_the_minutes_of_a_latitude_just_south_of_the_equator():
    assert parse_latitude("-0 30 0") == parse_latitude("0 30 0 S") == -0.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-94.6", "may be swapped"),
        ("80 W", "may be swapped"),
        ("-39.1 N", "contradict"),
        ("39 60 0", "below 60"),
        ("39.5 30", "Only the last"),
        *((text, "not a latitude") for text in ("39.1, -94.6", "39.102.834", "nan", "N 39 S", "")),
    ],
)
def test_a_bad_latitude_is_refused_with_its_cause(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_latitude(text)


PLACES = {
    "Kansas City": (39.1, -94.6),
    "Guam": (13.47, 144.75),
    "Attu": (52.9, 173.2),
    "Adak": (51.9, -176.6),
    "Utqiagvik": (71.3, -156.8),
    "Honolulu": (21.3, -157.9),
    "St Croix": (17.7, -64.7),
    "Pago Pago": (-14.3, -170.7),
    "unknown": (None, None),
}


@pytest.mark.parametrize("position", PLACES.values(), ids=PLACES)
def test_every_part_of_the_country_is_a_position(position):
    assert check_position(*position) is None


@pytest.mark.parametrize(
    ("position", "part", "cause"),
    [
        ((39.1, 94.6), "longitude", r"minus sign is probably missing.*-94\.6"),
        ((13.47, -144.75), "longitude", "are east"),
        ((-80.2, 25.8), "latitude", "swapped"),
        ((80.2, 25.8), "latitude", "swapped"),
        ((14.3, -170.7), "latitude", "wrong sign"),
        ((0, 0), "latitude", "in the ocean"),
        ((39.1, -9.46), "longitude", "outside the United States"),
        ((None, -94.6), "latitude", "needs its latitude"),
    ],
)
def test_a_slip_in_a_pair_is_named(position, part, cause):
    with pytest.raises(BadPosition, match=cause) as refusal:
        check_position(*position)
    assert refusal.value.part == part


@given(
    st.integers(0, 179),
    st.integers(0, 59),
    st.integers(0, 599),
    st.sampled_from(["{}-{:02}-{:04.1f} W", "{}° {}′ {}″ W", "-{} {} {}", "W{}:{}:{}"]),
)
def test_any_degrees_minutes_and_seconds_read_back(degrees, minutes, tenths, form):
    expected = -(degrees + minutes / 60 + tenths / 36000)
    text = form.format(degrees, minutes, tenths / 10)
    assert parse_longitude(text) == pytest.approx(expected, abs=1e-9)
