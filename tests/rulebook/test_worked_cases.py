from decimal import Decimal

import pytest

from rulebook import shares
from rulebook.downconverters import RULE
from rulebook.network import Network
from tests.support.rulebook import read_cases, worked_complaints, worked_stations


@pytest.fixture(scope="module")
def findings():
    complaints = worked_complaints()
    found = RULE.assess_many(list(complaints.values()), Network(worked_stations()))
    return dict(zip(complaints, found, strict=True))


@pytest.mark.parametrize(
    "expected", read_cases("expected-determinations.csv"), ids=lambda row: row["why"]
)
def test_a_worked_case_gets_its_expected_determination(findings, expected):
    finding = findings[expected["reference"]]
    assert finding.outcome == expected["outcome"]
    assert "; ".join(party.name for party in finding.responsible) == expected["responsible"]


def test_the_worked_costs_split_as_expected(findings):
    rows = [
        {"reference": row["reference"], "licensee": party.name, "amount": str(amount)}
        for row in read_cases("complaints.csv")
        if row["remedy_cost"]
        for party, amount in shares.split(
            Decimal(row["remedy_cost"]), shares.weights(findings[row["reference"]].payers, (), {})
        ).items()
    ]
    assert rows == read_cases("expected-shares.csv")
