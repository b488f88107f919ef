from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rulebook.findings import Party
from rulebook.shares import Agreement, Method, Stake, split, weights

A, B, C = Party(3, "alpine"), Party(2, "Bayside"), Party(1, "Cedar")
FLUX = Agreement(Method.FLUX)


def percentages(**by_name):
    ids = {"a": A.id, "b": B.id, "c": C.id}
    return Agreement(Method.PERCENTAGES, {ids[k]: Decimal(v) for k, v in by_name.items()})


def shares(amount, stakes, agreements):
    payers = list(dict.fromkeys(party for party, *_ in stakes))
    fractions = weights(payers, [Stake(party.id, *rest) for party, *rest in stakes], agreements)
    return [str(share) for share in split(Decimal(amount), fractions).values()]


def test_thirty_dollars_among_seven_gives_the_odd_cents_to_the_first_names():
    seven = [(Party(-n, f"Licensee {n}"), 1) for n in reversed(range(7))]
    assert shares("30.00", seven, {}) == ["4.29"] * 4 + ["4.28"] * 3


# fmt: off
SPLITS = [
    # stakes (licensee, tower, flux), agreements by tower,             of $100.00
    ([(C, 1), (B, 1), (A, 1)],      {},                                  "33.34 33.33 33.33"),
    ([(A, 1), (A, 1), (B, 1)],      {},                                  "50.00 50.00"),
    ([(A, 1), (B, 1), (C, 2)],      {1: Agreement(Method.EQUAL)},        "33.34 33.33 33.33"),
    ([(A, 1), (B, 1)],              {1: percentages(a=70, b=30)},        "70.00 30.00"),
    ([(A, 1), (B, 1)],              {1: percentages(a=20, b=40, c=40)},  "33.33 66.67"),
    ([(A, 1), (B, 1), (C, 1)],      {1: percentages(a=75, b=25)},        "50.00 16.67 33.33"),
    ([(A, 1), (B, 1), (C, 2)],      {1: percentages(a=75, b=25)},        "50.00 16.67 33.33"),
    ([(A, 1), (A, 2), (B, 1)],      {1: percentages(a=0, b=100)},        "25.00 75.00"),
    ([(A, 1)],                      {1: percentages(a=0, b=100)},        "100.00"),
    ([(A, 1, 0.003), (B, 1, 0.001)], {1: FLUX},                           "75.00 25.00"),
    ([(A, 1, 0.2), (A, 1, 0.2), (B, 1, 0.1)], {1: FLUX},                           "80.00 20.00"),
    ([(A, 1, None), (B, 1, None)],  {1: FLUX},                           "50.00 50.00"),
]
# fmt: on


@pytest.mark.parametrize(("stakes", "agreements", "expected"), SPLITS)
def test_an_agreement_divides_only_what_its_own_licensees_owe(stakes, agreements, expected):
    assert shares("100.00", stakes, agreements) == expected.split()


def test_a_fraction_of_a_cent_is_refused():
    with pytest.raises(ValueError, match="whole number of cents"):
        split(Decimal("1.005"), {A: Fraction(1)})


@given(
    cents=st.integers(-(10**12), 10**12),
    stakes=st.lists(
        st.tuples(st.sampled_from([A, B, C]), st.integers(1, 3), st.floats(0, 1e3)), min_size=1
    ),
)
def test_shares_add_up_and_each_is_within_a_cent_of_exact(cents, stakes):
    amount = Decimal(cents).scaleb(-2)
    payers = list({party for party, *_ in stakes})
    stakes = [Stake(party.id, *rest) for party, *rest in stakes]
    fractions = weights(payers, stakes, {1: FLUX, 2: percentages(a="33.33", b="66.67")})
    parts = split(amount, fractions)
    assert sum(fractions.values()) == 1
    assert sum(parts.values()) == amount
    assert all(abs(Fraction(parts[p]) * 100 - cents * fractions[p]) < 1 for p in payers)
