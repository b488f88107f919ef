"""The acts by which two licensees on one tower move their balance."""

from datetime import date
from decimal import Decimal

from complaints.services.agreements import add_agreement
from complaints.services.payments import record_payment
from complaints.services.standings import answer_share
from core.events import run_pending
from notifications.models import Message
from stations.models.sites import Tower, Transmitter
from stations.services.power import record_power_change
from tests.support.cases import fresh
from tests.support.costs import SPENT, position, spend

COLUMNS = "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w"
OFF_THE_AIR = [
    ("Bayside Broadband", "MILL-B", "1999-07-01", 0),
    ("Bayside Broadband", "MILL-B", "1999-07-02", 1000),
]


def station_rows(rows):
    return [
        COLUMNS,
        *(f"{who},{name},Mill Hill,39.1,-94.6,{day},{w}" for who, name, day, w in rows),
    ]


def accept_500(case, manager, neighbour):
    spend(case, "1000", manager.licensee, actor=manager)
    answer_share(actor=neighbour, case=case, licensee=neighbour.licensee, answer="accepted")
    run_pending()
    assert position(manager.licensee, neighbour.licensee) == ("500.00", "0.00")
    return fresh(case)


def agree(actor, percentages):
    return add_agreement(
        actor=actor,
        tower=Tower.objects.get(),
        effective_from=date(1999, 1, 1),
        method="percentages",
        percentages={who: Decimal(part) for who, part in percentages.items()},
    )


def pay(actor, payer, payee, amount="500"):
    return record_payment(
        actor=actor, payer=payer, payee=payee, amount=Decimal(amount), paid_on=SPENT
    )


def go_off_the_air(actor):
    transmitter = Transmitter.objects.get(name="MILL-B")
    record_power_change(
        actor=actor, transmitter=transmitter, effective_date=date(1999, 6, 1), watts=0
    )
    run_pending()


def mail_since(first_id, address):
    return list(Message.objects.filter(to=address, id__gt=first_id))
