from datetime import date
from decimal import Decimal

from django.urls import reverse

from complaints.services.agreements import add_agreement
from tests.support.people import client_of
from tests.support.stations import make_transmitter


def test_agreements_are_exported_only_to_the_licensees_on_the_tower(
    manager, outsider, alpine, bayside
):
    make_transmitter(alpine)
    add_agreement(
        actor=manager,
        tower=make_transmitter(bayside, "MILL-B").tower,
        effective_from=date(1999, 3, 15),
        method="percentages",
        percentages={alpine: Decimal(70), bayside: Decimal(30)},
    )

    def rows(user):
        response = client_of(user).get(reverse("agreement-list"), {"export": "csv"})
        return response.getvalue().decode().splitlines()[1:]

    assert rows(manager) == [
        "Mill Hill,1999-03-15,percentages,Alpine Wireless 70%; Bayside Broadband 30%,"
    ]
    assert rows(outsider) == []
