from datetime import date, timedelta

import pytest
from django.core.management import call_command
from django.test import Client

from complaints.models.cases import Complaint
from complaints.selectors.complaint_log import complaint_log, log_request
from complaints.selectors.party_links import PARTY_LINK, live_links
from complaints.services import decisions
from complaints.services.notes import add_note
from complaints.services.targets import extend_target
from complaints.services.work.activities import record_activity
from complaints.services.work.erasure import erase_complainant
from complaints.services.work.letters import status_url
from complaints.services.work.remedies import try_remedy
from core.access import COMMAND_LINE
from core.events import run_pending
from notifications.inbox.filing import file_mail
from notifications.models import Message
from rulebook.phrases import spell_date
from stations.models.sites import Transmitter
from tests.support.cases import fresh, log_case
from tests.support.costs import spend
from tests.support.imap import reply_to
from tests.support.merging import (
    case_on_mill_hill,
    confirmation,
    everything,
    history,
    merge,
    owed_to,
    shares,
    text_of,
)
from tests.support.people import api_of, client_of
from tests.support.stations import make_tower, make_transmitter
from tests.support.work import attach, fail_remedies, withdraw

FAR = {"latitude": 38.101801, "longitude": -94.6}


@pytest.fixture
def case(alpine, bayside):
    return case_on_mill_hill(alpine, bayside)


@pytest.fixture
def again(case, alpine):
    second = log_case(alpine, phone="816 555 0177", received_date=date(1999, 6, 20))
    run_pending()
    return second


def log_of(name):
    rows = complaint_log(COMMAND_LINE, log_request(Transmitter.objects.get(name=name)))
    return {row.reference: " ".join(row.actions) for row in rows}


def test_work_moves_and_the_earlier_day_governs(case, again, staff):
    record_activity(actor=staff, case=again, kind="call", text="Rang at noon")
    add_note(actor=staff, case=again, text="Mind the dog")
    attach(staff, again)
    try_remedy(actor=staff, case=again, kind="filter")
    client, url = client_of(staff), f"/cases/{again.pk}/merge/"
    form = {"into": case.reference.lower(), "reason": "She called twice."}

    preview = client.post(url, form)
    assert f"counts as received on {spell_date(again.received_date)}" in text_of(preview)
    done = client.post(url, form | confirmation(preview), follow=True)

    case, again = fresh(case), fresh(again)
    assert (case.received_date, case.phone) == (date(1999, 6, 20), "816 555 0177")
    assert case.determination.found.circumstances.received_on == date(1999, 6, 20)
    assert (case.step, again.closed_as) == ("remedying", "duplicate")
    assert all(words in done.text for words in ("Rang at noon", "Mind the dog", "report.txt"))
    assert "Rang at noon" in log_of("MILL-1")[case.reference]
    assert "Merged into" in log_of("MILL-1")[again.reference]


def test_the_earlier_day_can_make_it_owed(alpine, staff):
    make_transmitter(alpine)
    late, early = log_case(alpine, received_date=date(2000, 4, 1)), log_case(alpine)
    assert late.outcome == "not_owed"
    merge(staff, early, late)
    assert late.outcome == "owed"


@pytest.mark.parametrize("who", ["the command line", "its own staff"])
def test_costs_move_and_no_balance_changes(case, again, staff, neighbour, alpine, who):
    for payer, user in ((alpine, staff), (neighbour.licensee, neighbour)):
        actor = user if who == "its own staff" else COMMAND_LINE
        spend(again, "200" if payer == alpine else "60", payer, actor=actor)
    spend(case, "100", alpine)
    run_pending()
    balances, before = [owed_to(alpine, part) for part in ("agreed", "pending")], history()

    merge(staff, again, case)

    assert shares(case) == {"Alpine Wireless": "180.00", "Bayside Broadband": "180.00"}
    assert shares(again) == {}
    assert [owed_to(alpine, part) for part in ("agreed", "pending")] == balances
    assert before < history()


def test_parties_of_one_case_never_read_the_other(case, staff, neighbour, outsider, alpine):
    make_transmitter(outsider.licensee, "FAR-C", make_tower("Far", 38.1))
    secrets = {"complainant": "Zq Name", "phone": "zqphone", "address": "1 Zq Road"}
    other = log_case(alpine, **FAR, **secrets)
    record_activity(actor=staff, case=other, kind="call", text="zqcall")
    add_note(actor=staff, case=other, text="zqnote", shared=True)
    spend(other, "80", alpine, description="zqcost")
    run_pending()

    notes = merge(staff, other, case)["notes"]

    assert f"Bayside Broadband can read {case}, but not all of {other}" in notes[0]
    theirs = client_of(neighbour)
    for page in ("", "costs/"):
        answer = theirs.get(f"{case.get_absolute_url()}{page}")
        assert answer.status_code == 200
        assert "zq" not in text_of(answer).lower()
    assert theirs.get(other.get_absolute_url()).status_code == 404
    left = client_of(outsider)
    assert "was merged into another" in left.get(other.get_absolute_url()).text
    assert left.get(case.get_absolute_url()).status_code == 404
    assert owed_to(alpine) == {"Bayside Broadband": "40.00", "Cedar Spectrum": "0.00"}
    assert Message.objects.filter(subject=f"Case {other}: merged into another case").count() == 1
    assert "zqcall" in log_of("FAR-C")[other.reference]


def test_the_earlier_target_holds(alpine, staff):
    make_transmitter(alpine)
    case, again = (log_case(alpine, received_date=alpine.today - timedelta(n)) for n in (0, 1))
    run_pending()
    due = dict(again.targets.values_list("kind", "due_on"))
    target = case.targets.get(kind="response")
    extend_target(actor=staff, target=target, due_on=alpine.today + timedelta(30), reason="Away")

    merge(staff, again, case)

    assert dict(case.targets.values_list("kind", "due_on")) == due
    assert not again.targets.filter(state="open").exists()


def test_a_shutdown_is_never_merged_away(case, again, manager):
    shutdown = fail_remedies(manager, again)
    assert "has a shutdown" in merge(manager, again, case, 400)["into"][0]
    merge(manager, case, again)
    shutdown.refresh_from_db()
    assert (shutdown.complaint, shutdown.state) == (again, "must_stop")


def test_refusals_name_their_cause(case, again, staff, manager, administrator, neighbour, outsider):
    theirs, hidden = log_case(neighbour.licensee), log_case(outsider.licensee, **FAR)
    assert "one licensee received" in merge(administrator, again, theirs, 400)["into"][0]
    assert merge(staff, again, hidden, 400) == {"into": ["There is no such case."]}
    merge(neighbour, again, case, 403)
    merge(outsider, again, case, 404)
    decisions.overrule(actor=manager, case=again, outcome="not_owed", licensees=[], reason="No.")
    merge(staff, again, case, 403)
    withdraw(manager, case)
    run_pending()
    before = everything()
    assert "is closed" in merge(manager, again, case, 400)["into"][0]
    assert everything() == before


def test_it_leaves_lists_leads_on_and_takes_nothing_new(case, again, staff, bayside):
    links = status_url(again), PARTY_LINK.path(live_links(again)[bayside.pk])
    merge(staff, again, case)
    client, api = client_of(staff), api_of(staff)

    for query in ("", f"?q={again}", f"?reference={again}"):
        rows = api.get(f"/api/v1/complaints/{query}").json()["results"]
        assert [row["id"] for row in rows] == [case.pk]
    assert client.get(again.get_absolute_url()).url == case.get_absolute_url()
    assert api.get(f"/api/v1/complaints/{again.pk}/").json()["merged_into"] == case.pk
    assert "Reopen" not in client.get(f"{again.get_absolute_url()}?history").text
    for link in links:
        assert case.reference in Client().get(link).text
    for action, body in (("notes", {"text": "More"}), ("reopen", {"reason": "Again"})):
        assert api.post(f"/api/v1/complaints/{again.pk}/{action}/", body).status_code == 403

    receipt = Message.objects.get(topic=f"complaint:{again.pk}", kind="receipt")
    file_mail(reply_to(receipt, "Hello").as_bytes())
    run_pending()
    assert case.replies.get().unread


def test_erasing_the_survivor_erases_both(case, again, manager):
    add_note(actor=manager, case=again, text="Call 816 555 0177")
    Complaint.objects.filter(pk=case.pk).update(phone="816 555 0100")
    merge(manager, again, case)
    withdraw(manager, case)

    erase_complainant(actor=manager, case=fresh(case), reason="She asked.")

    assert fresh(again).erased_at
    assert "555 0177" not in repr(everything())


def test_a_file_from_before_imports_again_unchanged(alpine, staff, tmp_path):
    make_transmitter(alpine)
    path = tmp_path / "cases.csv"
    text = (
        "licensee,reference,complainant,received_date,phone,remedy_cost\n"
        "Alpine Wireless,C-1,Pat Lee,1999-07-01,,100\n"
        "Alpine Wireless,C-2,P. Lee,1999-06-01,{phone},40\n"
    )
    path.write_text(text.format(phone=""))
    call_command("import", "complaints", path)
    case, again = Complaint.objects.order_by("id")
    merge(staff, again, case)
    before = history()

    call_command("import", "complaints", path)
    assert history() == before

    path.write_text(text.format(phone="555 0100"))
    call_command("import", "complaints", path)
    assert (fresh(case).phone, fresh(case).complainant) == ("555 0100", "Pat Lee")
    assert sorted(case.costs.values_list("amount", flat=True)) == [40, 100]
