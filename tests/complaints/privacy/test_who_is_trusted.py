"""Who gets a complainant's details: the receiver's word, or else who entered the transmitter."""

from datetime import date, timedelta
from importlib import import_module

import pytest
import time_machine
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from complaints.agenda.trust import needs_attention
from complaints.models.cases import Complaint, Party
from complaints.models.trust import Trust
from complaints.privacy.screens import trusted_parts
from complaints.selectors.trust import hidden_among, sees_details
from complaints.services.decisions import disclose, name_offender
from core import writes
from core.access import COMMAND_LINE
from core.events import run_pending
from core.tables import run_import
from dashboard.kinds import IMPORT_KINDS
from stations.models.sites import Tower
from stations.services import power
from stations.services.towers import correct_tower
from stations.services.transmitters import correct_transmitter, move_transmitter
from tests.support.cases import fresh, log_case
from tests.support.people import api_of, client_of, make_licensee
from tests.support.trust import enter, trust
from tests.support.work import withdraw

# 2 km north of Mill Hill, where only a far stronger transmitter reaches.
FAR = {"latitude": 39.118, "longitude": -94.6}
LATER = date(2005, 1, 1)


def sees(licensee, case):
    """The answer for one case and the condition for lists must agree."""
    run_pending()
    assert case.parties.filter(licensee=licensee, disclosed=True).exists()
    answer = sees_details(licensee.pk, case)
    assert trusted_parts(licensee.pk).filter(complaint=case).exists() == answer
    return answer


def record(actor, transmitter, watts, day=LATER):
    reason = "It went ahead." if day > transmitter.tower.today else ""
    return power.record_power_change(
        actor=actor,
        transmitter=transmitter,
        effective_date=day,
        watts=watts,
        historic=not reason,
        reason=reason,
    )


def correct(actor, transmitter, **changes):
    change = transmitter.power_changes.first()
    power.correct_power_change(actor=actor, change=change, historic=True, **changes)


def test_it_depends_on_who_entered_the_transmitter(alpine, manager, administrator, rival, cobalt):
    authors = {"Delta": manager, "Elm": administrator, "Fir": COMMAND_LINE, "Gum": rival}
    others = {name: make_licensee(name) for name in authors}
    for name, author in authors.items():
        enter(author, others[name], name)
    enter(rival, cobalt, "MILL-C")
    case = log_case(alpine)
    assert [name for name, one in others.items() if sees(one, case)] == ["Delta", "Elm", "Fir"]
    assert not sees(cobalt, case)
    assert sees(alpine, case)


def test_what_one_receiver_entered_earns_no_trust_from_another(alpine, bayside, manager, cobalt):
    enter(manager, cobalt, "MILL-C")
    assert sees(cobalt, log_case(alpine))
    assert not sees(cobalt, log_case(bayside))


def test_an_author_counts_as_what_they_were_at_the_time(alpine, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    writes.save(COMMAND_LINE, rival, {"is_admin": True}, action="user.changed", summary="Promoted")
    case = log_case(alpine)
    assert not sees(cobalt, case)
    assert api_of(rival).get(f"/api/v1/complaints/{case.pk}/").data["complainant"] == "Household 1"
    enter(rival, cobalt, "MILL-D")
    writes.save(COMMAND_LINE, rival, {"is_admin": False}, action="user.changed", summary="Demoted")
    assert sees(cobalt, case)


def move(actor, one):
    place = {"tower": "Quarry", "latitude": 39.2, "longitude": -94.6}
    move_transmitter(
        actor=actor, transmitter=one, effective_date=LATER, watts=10, historic=True, **place
    )


def put_off_a_stop(actor, one):
    stop, ahead = record(COMMAND_LINE, one, 0), one.tower.today + timedelta(days=90)
    power.correct_power_change(actor=actor, change=stop, effective_date=ahead)


def dip_before_a_later_entry(actor, one):
    record(COMMAND_LINE, one, 1000, date(2010, 1, 1))
    record(actor, one, 900)


ENDS_IT = {
    "a rise": lambda actor, one: record(actor, one, 2000),
    "a corrected power": lambda actor, one: correct(actor, one, watts=2000),
    "an earlier date": lambda actor, one: correct(actor, one, effective_date=date(1999, 1, 1)),
    "a later date": lambda actor, one: correct(actor, one, effective_date=date(1999, 6, 1)),
    "an earlier entry": lambda actor, one: record(actor, one, 10, date(1998, 1, 1)),
    "a dip that makes a rise": dip_before_a_later_entry,
    "a stop put off": put_off_a_stop,
    "a stop removed": lambda actor, one: power.remove_power_change(
        actor=actor, change=record(COMMAND_LINE, one, 0)
    ),
    "a move": move,
    "a corrected position": lambda actor, one: correct_transmitter(
        actor=actor, transmitter=one, latitude=39.1001
    ),
    "a moved tower": lambda actor, one: correct_tower(
        actor=actor, tower=one.tower, latitude=39.1001
    ),
}
LEAVES_IT = {
    "a cut": lambda actor, one: record(actor, one, 500),
    "a stop": lambda actor, one: record(actor, one, 0),
    "a lower figure": lambda actor, one: correct(actor, one, watts=900),
    "a new name": lambda actor, one: correct_transmitter(actor=actor, transmitter=one, name="C2"),
    "a tower's new name": lambda actor, one: correct_tower(actor=actor, tower=one.tower, name="M"),
}


@pytest.mark.parametrize("edit", [*ENDS_IT, *LEAVES_IT])
def test_implied_trust_ends_when_the_owner_extends_the_reach(alpine, cobalt, rival, edit):
    transmitter, case = enter(COMMAND_LINE, cobalt, "MILL-C"), log_case(alpine)
    assert sees(cobalt, case)
    (ENDS_IT | LEAVES_IT)[edit](rival, transmitter)
    assert sees(cobalt, case) == (edit in LEAVES_IT)
    assert sees(cobalt, log_case(alpine)) == (edit in LEAVES_IT)


@pytest.mark.parametrize("edit", ["a rise", "a moved tower"])
@pytest.mark.parametrize("author", ["manager", "administrator", "neighbour"])
def test_only_a_third_party_ends_it(request, alpine, cobalt, author, edit):
    transmitter, case = enter(COMMAND_LINE, cobalt, "MILL-C"), log_case(alpine)
    ENDS_IT[edit](request.getfixturevalue(author), transmitter)
    assert sees(cobalt, case) == (author != "neighbour")


def test_an_import_that_raises_it_ends_it_too(alpine, cobalt, rival, tmp_path):
    enter(COMMAND_LINE, cobalt, "MILL-C")
    case = log_case(alpine)
    (path := tmp_path / "rows.csv").write_text(
        "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
        "Cobalt Mobile,MILL-C,Mill Hill,39.1,-94.6,1999-03-15,1900\n"
    )
    assert not run_import(IMPORT_KINDS["transmitters"], path, actor=rival).problems
    assert not sees(cobalt, case)


def test_a_private_rise_ends_it_only_on_its_day(alpine, cobalt, rival):
    transmitter, case = enter(COMMAND_LINE, cobalt, "MILL-C"), log_case(alpine)
    day = transmitter.tower.today + timedelta(days=30)
    power.remove_power_change(actor=rival, change=record(rival, transmitter, 1500, day))
    with time_machine.travel(timezone.now() + timedelta(days=32)):
        assert sees(cobalt, case)
    record(rival, transmitter, 2000, day)
    assert sees(cobalt, case)
    with time_machine.travel(timezone.now() + timedelta(days=32)):
        assert not sees(cobalt, case)


@pytest.mark.parametrize("in_its_own_name", [True, False])
def test_a_vouched_transmitter_does_not_vouch_for_another(alpine, cobalt, rival, in_its_own_name):
    vouched = enter(COMMAND_LINE, cobalt, "MILL-C")
    enter(rival, cobalt if in_its_own_name else make_licensee("Puppet"), "BIG", 100_000)
    near, far = log_case(alpine), log_case(alpine, **FAR)
    assert sees(cobalt, near)
    assert not sees(cobalt, far)
    name_offender(actor=rival, case=far, transmitter=vouched, evidence="It was ours.")
    assert not sees(cobalt, fresh(far))


def test_the_receivers_word_holds_for_every_case(alpine, manager, cobalt, rival):
    transmitter, case = enter(COMMAND_LINE, cobalt, "MILL-C"), log_case(alpine)
    trust(alpine, cobalt, False, manager)
    assert not sees(cobalt, case)
    trust(alpine, cobalt, True, manager)
    record(rival, transmitter, 2000)
    assert sees(cobalt, case)
    unshared = log_case(alpine, **FAR)
    assert hidden_among(cobalt.pk, [case.pk, unshared.pk]) == {unshared.pk}


def test_only_the_receivers_manager_or_an_administrator_decides(alpine, staff, cobalt, rival):
    for actor, receiver in ((staff, alpine), (rival, alpine), (rival, make_licensee("Userless"))):
        with pytest.raises(PermissionDenied):
            trust(receiver, cobalt, True, actor)
    assert not Trust.objects.exists()


def test_the_receiver_is_told_once_and_trusts_in_one_click(alpine, manager, viewer, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    case, _ = log_case(alpine), log_case(alpine)
    [line] = needs_attention(manager)
    assert line.title.startswith("Cobalt Mobile has a duty in your open cases")
    assert not needs_attention(rival)
    client, button = client_of(manager), f"/cases/{case.pk}/trust/{cobalt.pk}/"
    for url in (case.get_absolute_url(), line.url):
        assert "Cobalt Mobile entered MILL-C." in client.get(url).text
        assert "entered MILL-C" not in client_of(rival).get(url).text
    assert button in client.get(case.get_absolute_url()).text
    assert button not in client_of(viewer).get(case.get_absolute_url()).text
    assert "lacks the complainant" not in client.post(button, follow=True).text
    assert sees(cobalt, case)
    assert not needs_attention(manager)
    page = client.post(f"/trust/{cobalt.pk}/end/", follow=True).text
    assert "Trust was ended by Alpine manager" in page
    assert not sees(cobalt, case)


def test_a_closed_case_raises_no_line(alpine, manager, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    withdraw(manager, log_case(alpine))
    assert not needs_attention(manager)


def test_the_api_gives_and_ends_trust(alpine, manager, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    case, api = log_case(alpine), api_of(manager)
    for granted in (True, True, False):
        api.post("/api/v1/trusts/", {"licensee": cobalt.pk, "granted": granted}, format="json")
        assert sees(cobalt, case) == granted
    [row] = api.get("/api/v1/trusts/").data["results"]
    assert (row["licensee_name"], row["granted"]) == ("Cobalt Mobile", False)
    assert not api_of(rival).get("/api/v1/trusts/").data["results"]
    itself = api.post("/api/v1/trusts/", {"licensee": alpine.pk, "granted": False}, format="json")
    assert itself.status_code == 400


def test_an_upgrade_trusts_the_pairs_that_share_a_case(alpine, bayside, manager, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    case = log_case(alpine)
    enter(COMMAND_LINE, bayside, "MILL-B")
    Party.objects.update(grounds="")
    migration = import_module("complaints.migrations.0003_trust_what_is_shared")
    migration.trust_what_is_shared(apps, None)
    assert list(Trust.objects.values_list("receiver", "licensee")) == [(alpine.pk, cobalt.pk)]
    assert sees(cobalt, case)
    disclose(actor=manager, case=case)
    assert sees(bayside, case)


def test_lists_and_imports_ask_nothing_for_each_row(alpine, cobalt, rival, tmp_path):
    enter(rival, cobalt, "MILL-C")
    client, api, path = client_of(rival), api_of(rival), tmp_path / "cases.csv"
    log = f"/cases/log/?transmitter={Tower.objects.get().transmitters.get(licensee=cobalt).pk}"

    def queries(rows):
        path.write_text(
            "licensee,complainant,received_date,installed_date,latitude,longitude\n"
            + "".join(f"{alpine},Home {n},1999-07-01,1997-05-01,39.101,-94.6\n" for n in rows)
        )
        with CaptureQueriesContext(connection) as asked:
            assert not run_import(IMPORT_KINDS["complaints"], path, actor=COMMAND_LINE).problems
            for url in ("/cases/", "/cases/?q=im", log):
                assert "IM-" in client.get(url).text
            for kind in ("complaints", "determinations"):
                assert b"IM-" in client.get(f"/cases/?export=csv&of={kind}").getvalue()
            assert api.get("/api/v1/complaints/").data["results"][0]["details_withheld"]
        return len(asked)

    few = queries(range(30))
    # SQLite takes only so many rows to a statement.
    assert queries(range(30, 75)) < few + 5
    assert Complaint.objects.count() == 75
