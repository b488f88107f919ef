import pytest

from core.values import BadValue
from stations.patterns import format_pattern, parse_pattern

PATTERN = [[0, 1], [90, 0.5], [180, 0.25], [270, 0.5]]


@pytest.mark.parametrize(
    "text",
    [
        "0 1; 90 0.5; 180 0.25; 270 0.5",
        "0°\t1.000\r\n90°\t0.500\r\n180°\t0.250\r\n270°\t0.500\r\n360°\t1.000",
        "270,.5\n0,1\n180,.25\n90,.5",
        format_pattern(PATTERN),
    ],
)
def test_a_pattern_is_read_as_typed_or_pasted(text):
    assert parse_pattern(text) == PATTERN


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 1 90", "no relative field"),
        ("north 1", "not a number"),
        ("0 0 90 -3 180 -6 270 -3", "not dB or kW"),
        ("0 1 90 1 180 1 400 1", "from 0° to 360°"),
        ("0 1 360 0.5 90 1 180 1", "given twice"),
        ("0 1 180 0.5", "from 4 to 720"),
        ("0 0.5 90 0.5 180 0.5 270 0.5", "about 1"),
    ],
)
def test_a_pattern_that_would_mislead_is_refused(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_pattern(text)
