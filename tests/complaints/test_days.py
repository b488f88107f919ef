"""Work and money are dated at the tower or the licensee, whatever the viewer's zone or the hour."""

from datetime import date
from decimal import Decimal

import pytest
from django.test import Client
from django.utils import timezone

from accounts.models import Licensee
from accounts.services.licensees import change_licensee
from complaints.selectors.party_links import PARTY_LINK, live_links
from complaints.selectors.statements import Period, statements_of
from complaints.services import decisions
from complaints.services.costs import void_cost
from complaints.services.standings import invite_to_cover
from complaints.services.work import shutdown
from core.access import COMMAND_LINE
from core.events import run_pending
from stations.selectors.sites import power_changes
from tests.support.cases import log_case
from tests.support.costs import position, shared_case, spend
from tests.support.people import client_of
from tests.support.stations import make_transmitter
from tests.support.work import fail_remedies, fix

ZONES = [("Pacific/Guam", "America/New_York"), ("America/Chicago", "Pacific/Guam")]


def place(licensee, zone):
    Licensee.objects.filter(pk=licensee.pk).update(time_zone=zone)
    licensee.refresh_from_db()


@pytest.mark.parametrize("office", ["UTC", "Pacific/Guam", "Pacific/Honolulu"])
def test_a_fix_and_the_return_to_the_air_fall_on_one_day(alpine, staff, time_machine, office):
    time_machine.move_to("2026-06-05 03:45 +0000")
    make_transmitter(alpine)
    place(alpine, office)
    case = log_case(alpine)
    stopped = shutdown.record_stop(
        actor=staff, shutdown=fail_remedies(staff, case), on=date(1999, 8, 2)
    )

    with timezone.override("UTC"):
        remedy = fix(staff, case)
        resumed = shutdown.resume(actor=staff, shutdown=stopped)

    assert remedy.on == resumed.resumed_on == date(2026, 6, 4)


@pytest.mark.parametrize(("ours", "theirs"), ZONES)
@pytest.mark.parametrize("hour", [2, 9, 15, 22])
def test_a_corrected_cost_never_turns_the_debt_backwards(
    alpine, bayside, time_machine, hour, ours, theirs
):
    time_machine.move_to(f"2026-06-05 {hour:02}:00 +0000")
    place(alpine, ours)
    place(bayside, theirs)
    case = shared_case(alpine, bayside)

    with timezone.override("Pacific/Kiritimati"):
        wrong = spend(case, "1864.00", alpine, on=alpine.today)
    with timezone.override("Pacific/Pago_Pago"):
        void_cost(actor=COMMAND_LINE, cost=wrong, reason="A slip of the decimal point.")
        spend(case, "186.40", alpine, on=alpine.today)

    assert set(case.ledger.values_list("dated", flat=True)) == {alpine.today}
    for licensee, owed in ((alpine, "93.20"), (bayside, "-93.20")):
        (statement,) = statements_of(licensee, Period.between(licensee=licensee))
        assert statement.closing == Decimal(owed)


def test_no_entry_precedes_what_it_reverses_when_the_office_moves_west(alpine, bayside):
    place(alpine, "Pacific/Guam")
    case = shared_case(alpine, bayside)
    first = spend(case, "100.00", alpine)
    case.ledger.update(dated=alpine.today)
    place(alpine, "America/Chicago")

    void_cost(actor=COMMAND_LINE, cost=first, reason="Entered twice.")

    assert set(case.ledger.values_list("dated", flat=True)) == {date(2026, 12, 9)}


def test_a_rival_in_utc_does_not_see_tomorrows_power(alpine, staff, neighbour):
    make_transmitter(alpine, power={date(2020, 1, 1): 500, date(2026, 12, 9): 400})
    with timezone.override("UTC"):
        assert [change.watts for change in power_changes(neighbour)] == [500]


@pytest.mark.parametrize("facts", [{}, {"latitude": None, "longitude": None}])
@pytest.mark.parametrize("on", ["", "2026-06-04", "2026-06-05"])
def test_a_user_in_utc_puts_a_missouri_transmitter_back_at_0345(
    alpine, staff, time_machine, facts, on
):
    time_machine.move_to("2026-06-05 03:45 +0000")
    place(alpine, "UTC")
    case = log_case(alpine, offending_transmitter=make_transmitter(alpine), **facts)
    if facts:
        owed = {"outcome": "owed", "licensees": [alpine], "reason": "An on/off test."}
        decisions.overrule(actor=COMMAND_LINE, case=case, **owed)
    stopped = shutdown.record_stop(
        actor=staff, shutdown=fail_remedies(staff, case), on=date(1999, 8, 2)
    )
    client, url = client_of(staff), case.get_absolute_url()

    tried = client.post(f"{url}remedies/add/", {"kind": "filter", "result": "worked", "on": on})
    resumed = client.post(f"{url}shutdown/{stopped.pk}/resume/", {"on": on})

    assert (tried.status_code, resumed.status_code) == (302, 302)
    assert case.shutdowns.get().resumed_on == date(2026, 6, 4)


@pytest.mark.parametrize("zone", ["Pacific/Guam", "America/Chicago", "America/New_York"])
def test_a_neighbor_that_joins_by_link_owes_half_of_the_corrected_cost_at_every_hour(
    alpine, bayside, manager, time_machine, zone
):
    time_machine.move_to("2026-06-04 12:00 +0000")
    change_licensee(actor=manager, licensee=alpine, voluntary_policy=True, time_zone=zone)
    alpine.refresh_from_db()
    place(bayside, "Pacific/Guam" if zone == "America/New_York" else "America/New_York")
    for licensee in (alpine, bayside):
        make_transmitter(licensee, f"MILL-{licensee.name[0]}", power={date(2026, 1, 1): 1000})
    for hour in range(24):
        time_machine.move_to(f"2026-06-05 {hour:02}:00 +0000")
        case = log_case(alpine, received_date=date(2026, 6, 1))
        wrong = spend(case, "1864.00", alpine, actor=manager, on=alpine.today)
        invite_to_cover(actor=manager, case=case, licensee=bayside)
        link = PARTY_LINK.path(live_links(case)[bayside.pk])
        Client().post(link, {"answer": "join", "name": "Robin"})
        run_pending()
        assert position(alpine, bayside)[0] == "932.00"
        void_cost(actor=manager, cost=wrong, reason="A slip of the decimal point.")
        spend(case, "186.41", alpine, actor=manager, on=alpine.today)

        assert set(case.ledger.values_list("dated", flat=True)) == {alpine.today}
        for licensee, sign in ((alpine, 1), (bayside, -1)):
            (statement,) = statements_of(licensee, Period.between(licensee=licensee))
            assert statement.pending == statement.closing == sign * Decimal("93.20") * (hour + 1)
