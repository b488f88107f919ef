import math
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import values
from core.values import BadValue, DecimalMark, parse_money, parse_number, parse_power


@pytest.mark.parametrize(
    "text",
    [
        *("2000", "2,000", "2 000", "2\u202f000", "2'000", "2,000.0", "2.000,0", "2e3", "+2000."),
        *("2000 W", "2000w", "2,000 watts", "2 kW", "2,0 KW", "2.   kW"),
        *("33.0103 dBW", "63.0103 dBm", "63,0103 dbm", "3.0103 dBk"),
    ],
)
def test_each_form_of_a_power_reads_as_the_same_watts(text):
    assert parse_power(text) == 2000


@pytest.mark.parametrize(
    ("text", "unit", "power"),
    [
        ("100 W", "kW", 0.1),
        ("0,125", "kW", 0.125),
        ("0 dBW", "W", 1),
        ("-10 dBW", "W", 0.1),
        ("46.9897 dBm", "W", 50),
        ("500 mW", "W", 0.5),
        ("Off the air", "W", 0),
    ],
)
def test_a_power_is_converted_exactly(text, unit, power):
    assert parse_power(text, unit) == power


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-5", "cannot be negative"),
        ("2000 dBm", "Check the unit"),
        ("1 MW", "“MW” is not a unit"),
        ("33 dB", "“dB” is not a unit"),
        ("1e999", "too large"),
        *((text, "not a number") for text in ("1,00,0", "1.2.3", "inf", "nan", "1_000", "5-10")),
    ],
)
def test_a_bad_power_is_refused_with_its_cause(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_power(text)


def test_a_length_or_a_frequency_is_converted_from_its_own_unit():
    assert parse_number("35 miles", "km") == 56.32704
    assert parse_number("2.31 GHz", "MHz") == 2310
    with pytest.raises(BadValue, match="Use m, km, ft or mi"):
        parse_number("30 W", "m")


@pytest.mark.parametrize(
    "text", ["$1,250.00", "1250", "1,250", "$ 1 250", "1.250,00 $", "USD 1250.0", "1250,00"]
)
def test_each_form_of_a_sum_reads_to_the_cent(text):
    assert str(parse_money(text)) == "1250.00"


@pytest.mark.parametrize("text", ["-$5.00", "$-5", "($5.00)", "$(5)"])
def test_a_negative_sum_keeps_its_sign(text):
    assert parse_money(text) == Decimal("-5.00")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.125", "two decimal places"),
        ("1.250", "could be 1.25 or 1250"),
        ("€50", "US dollars"),
        ("1e12", "largest amount"),
        ("about 50", "not an amount"),
    ],
)
def test_a_bad_sum_is_refused_with_its_cause(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_money(text)


@pytest.mark.parametrize(
    ("parse", "text", "code"),
    [
        (values.parse_zip, "2134", "02134"),
        (values.parse_zip, "601.0", "00601"),
        (values.parse_zip, "21341234", "02134-1234"),
        (values.parse_zip, "2134-0012", "02134-0012"),
        (values.parse_fips, "1001", "01001"),
        (values.parse_frn, "1234567", "0001234567"),
        (values.parse_frn, "0001-2345-67", "0001234567"),
        (values.parse_counties, "29095; 1001, 1001", ("01001", "29095")),
        (values.parse_counties, "29,095", ("29095",)),
    ],
)
def test_a_code_gets_back_its_leading_zeros(parse, text, code):
    assert parse(text) == code


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        (values.parse_zip, "12"),
        (values.parse_zip, "123456"),
        (values.parse_fips, "95"),
        (values.parse_counties, "2909529047"),
        (values.parse_frn, "1.23E+09"),
        (values.parse_integer, "2.5"),
        (values.parse_yes_no, "perhaps"),
    ],
)
def test_what_cannot_be_the_code_is_refused(parse, text):
    with pytest.raises(BadValue):
        parse(text)


@given(st.decimals(0, 10**8, places=2))
def test_any_sum_reads_back_in_american_and_european_form(amount):
    american = f"${amount:,.2f}"
    european = american.translate(str.maketrans(",.", ".,"))
    assert {parse_money(text, mark) for text in (american, european) for mark in DecimalMark} == {
        amount
    }


@given(st.floats(0.001, 1e6))
def test_any_power_reads_back_from_any_unit(watts):
    level = 10 * math.log10(watts)
    assert parse_power(values.format_number(watts)) == watts
    for text in (f"{watts / 1000:.12f} kW", f"{level:.8f} dBW", f"{level + 30:.8f} dBm"):
        assert parse_power(text) == pytest.approx(watts, rel=1e-5)


@settings(max_examples=300)
@given(st.text() | st.text("0123456789-+.,/:e$()°'\" NWkdBmTZ²٣", max_size=14))
def test_any_text_gives_a_value_or_a_refusal_and_never_a_crash(text):
    for name in values.__all__:
        if name.startswith("parse_"):
            with suppress(BadValue):
                value = getattr(values, name)(text)
                assert not isinstance(value, float) or math.isfinite(value)
