from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.models.trust import Trust
from complaints.selectors.complaint_log import complaint_log, log_request
from complaints.selectors.party_links import PARTY_LINK, live_links
from complaints.selectors.trust import sees_details
from complaints.services import decisions
from complaints.services.agreements import add_agreement
from complaints.services.notes import add_note
from complaints.services.payments import record_payment
from complaints.services.work.erasure import erase_complainant
from core.access import COMMAND_LINE
from core.events import run_pending
from core.selectors import history as history_of
from dashboard.merging import licensee_parts
from dashboard.merging.licensees import merge_licensees
from notifications.models import Message
from plans.selectors.clearance import clearance_of
from stations.models.protected import TelemetryReceiver
from stations.models.sites import Tower, Transmitter
from stations.services.power import record_power_change
from stations.services.protected import add_place, remove_place
from stations.services.transmitters import add_transmitter
from tests.support.cases import fresh, log_case, parts_in
from tests.support.costs import SPENT, spend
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
from tests.support.people import api_of, client_of, make_user
from tests.support.plans import RIDGE, make_plan
from tests.support.stations import make_tower, make_transmitter
from tests.support.work import fail_remedies, withdraw

HALVES = {"Alpine Wireless": "150.00", "Redbud Broadband": "150.00"}
ALPINE, REDBUD, TWIN = "Alpine Wireless", "Redbud Broadband", "Redbud Broadband, LLC"


def test_300_dollars_split_two_ways_and_history_stays(three_ways, administrator, redbud, twin):
    assert set(shares(three_ways).values()) == {"100.00"}
    before = history()

    merge(administrator, twin, redbud)

    assert shares(three_ways) == HALVES
    assert owed_to(administrator.licensee) == {REDBUD: "150.00", TWIN: "0.00"}
    assert fresh(three_ways).determination.responsible == [ALPINE, REDBUD]
    assert before < history()
    assert not Message.objects.filter(kind="release").exists()


@pytest.mark.parametrize("settling", ["closed", "erased", "overruled"])
def test_a_settled_case_follows_too(three_ways, administrator, redbud, twin, settling):
    by = {"actor": administrator, "case": three_ways}
    if settling == "overruled":
        decisions.overrule(**by, outcome="owed", licensees=[redbud, twin], reason="Not ours.")
    else:
        withdraw(administrator, three_ways)
    if settling == "erased":
        erase_complainant(**by, reason="They asked.")

    merge(administrator, twin, redbud)

    case = fresh(three_ways)
    assert shares(case) == ({REDBUD: "300.00"} if settling == "overruled" else HALVES)
    assert bool(case.determination.overruled_by) == (settling == "overruled")
    assert (case.is_open, case.review_cause) == (settling == "overruled", "")
    assert "LLC" not in case.determination.headline
    assert set(owed_to(twin).values()) == {"0.00"}
    log = complaint_log(COMMAND_LINE, log_request(Transmitter.objects.get(name="MILL-3")))
    assert [row.id for row in log] == [case.pk]


@pytest.mark.parametrize("is_reviewed", [True, False])
def test_it_neither_adopts_nor_reopens_a_review(
    three_ways, administrator, redbud, twin, is_reviewed
):
    withdraw(administrator, three_ways)
    for transmitter in Transmitter.objects.all():
        day = date(1999, 6, 1)
        record_power_change(
            actor=COMMAND_LINE, transmitter=transmitter, effective_date=day, watts=0
        )
    run_pending()
    if is_reviewed:
        decisions.review(actor=administrator, case=fresh(three_ways), adopt=False, reason="Paid.")

    merge(administrator, twin, redbud)

    assert shares(three_ways) == HALVES
    assert bool(fresh(three_ways).review_cause) != is_reviewed


def test_what_it_paid_and_was_paid_counts_for_the_survivor(three_ways, administrator, redbud, twin):
    alpine = administrator.licensee
    spend(three_ways, "60", twin)
    for payer, payee, amount in ((twin, alpine, 70), (redbud, twin, 20)):
        record_payment(
            actor=COMMAND_LINE, payer=payer, payee=payee, amount=Decimal(amount), paid_on=SPENT
        )

    merge(administrator, twin, redbud)

    assert owed_to(alpine) == {REDBUD: "50.00", TWIN: "0.00"}  # 150 - 30 - 70
    for part in ("closing", "agreed", "pending"):
        assert set(owed_to(twin, part).values()) == {"0.00"}


def test_a_debt_that_was_pending_does_not_turn_agreed(alpine, administrator, redbud, twin):
    case = case_on_mill_hill(alpine, redbud, twin)
    spend(case, "300", alpine, actor=administrator)

    merge(administrator, twin, redbud)

    assert owed_to(alpine, "pending") == {REDBUD: "150.00", TWIN: "0.00"}
    assert set(owed_to(alpine, "agreed").values()) == {"0.00"}


def test_a_third_licensee_must_accept_its_larger_share(
    alpine, bayside, administrator, redbud, twin
):
    case = case_on_mill_hill(alpine, bayside, redbud, twin)
    spend(case, "1200", alpine)

    merge(administrator, twin, redbud)

    assert owed_to(alpine, "agreed")["Bayside Broadband"] == "300.00"
    assert owed_to(alpine, "pending")["Bayside Broadband"] == "100.00"


def test_agreed_percentages_add_up(three_ways, administrator, alpine, redbud, twin):
    agreement = add_agreement(
        actor=COMMAND_LINE,
        tower=Tower.objects.get(),
        effective_from=date(1999, 1, 1),
        method="percentages",
        percentages={alpine: Decimal(20), redbud: Decimal(50), twin: Decimal(30)},
    )
    withdraw(administrator, three_ways)

    merge(administrator, twin, redbud)

    assert shares(three_ways) == {ALPINE: "60.00", REDBUD: "240.00"}
    assert set(agreement.parties.all()) == {alpine, redbud}


def test_the_preview_is_true_and_changes_nothing(three_ways, administrator, redbud, twin):
    client, url = client_of(administrator), f"/licensees/{twin.pk}/merge/"
    form, before = {"into": redbud.pk, "reason": "One company."}, everything()

    preview = client.post(url, form)

    assert everything() == before
    words = text_of(preview)
    assert "1 transmitter" in words
    assert "Alpine Wireless $150.00; Redbud Broadband $150.00" in words
    assert "A merge cannot be undone" in words

    spend(three_ways, "30", administrator.licensee)
    again = client.post(url, form | confirmation(preview))
    assert "have changed since your last preview" in text_of(again)
    assert client.post(url, form | confirmation(again)).url == redbud.get_absolute_url()
    assert shares(three_ways) == {ALPINE: "165.00", REDBUD: "165.00"}


def test_a_failure_halfway_leaves_nothing(three_ways, redbud, twin, monkeypatch):
    monkeypatch.setattr(licensee_parts, "carry_over", lambda *_: 1 / 0)
    before = everything()
    with pytest.raises(ZeroDivisionError):
        merge_licensees(actor=COMMAND_LINE, merged=twin, into=redbud, reason="One company.")
    assert everything() == before


def test_refusals_name_their_cause(administrator, manager, bayside, redbud, twin):
    merge(manager, twin, redbud, 403)
    assert "itself" in merge(administrator, twin, twin, 400)["into"][0]
    assert "reason" in merge(administrator, twin, redbud, 400, reason=" ")
    merge(administrator, twin, redbud)
    assert "already merged" in str(merge(administrator, twin, bayside, 400))
    assert "itself merged" in str(merge(administrator, bayside, twin, 400))
    merge(administrator, redbud, bayside)
    assert Licensee.objects.get(pk=twin.pk).merged_into == bayside


def test_it_leaves_lists_leads_on_and_takes_nothing_new(three_ways, administrator, redbud, twin):
    client, api = client_of(administrator), api_of(administrator)
    link = PARTY_LINK.path(live_links(three_ways)[twin.pk])
    merge(administrator, twin, redbud)

    assert client.get(twin.get_absolute_url()).url == redbud.get_absolute_url()
    assert "They are one." in client.get(f"{twin.get_absolute_url()}?history").text
    assert api.get(f"/api/v1/licensees/{twin.pk}/").json()["merged_into"] == redbud.pk
    assert client.get(link).status_code == 410
    for page in ("/api/v1/licensees/", "/licensees/", "/transmitters/add/", "/people/invite/"):
        assert "LLC" not in client.get(page).text.replace(f"{TWIN} was merged", ""), page
    for path, body in (
        ("licensee-contacts", {"name": "Desk"}),
        ("users", {"email": "new@example.org", "role": "staff"}),
        ("transmitters", {"name": "NEW", "tower_name": "Mill Hill"}),
        ("complaints", {"complainant": "Pat"}),
    ):
        answer = api.post(f"/api/v1/{path}/", body | {"licensee": twin.pk}, format="json")
        assert "licensee" in answer.json(), path
    assert api.patch(f"/api/v1/licensees/{twin.pk}/", {"phone": "1"}).status_code == 403
    assert "merged into" in api.post("/api/v1/licensees/", {"name": TWIN}).json()["name"][0]


def test_the_survivor_may_take_the_name_that_it_absorbed(administrator, redbud, twin):
    merge(administrator, twin, redbud)
    answer = api_of(administrator).patch(f"/api/v1/licensees/{redbud.pk}/", {"name": TWIN})
    assert answer.json()["name"] == TWIN
    assert Licensee.objects.get(pk=twin.pk).name == REDBUD


def test_files_from_before_import_again_unchanged(administrator, redbud, twin, tmp_path):
    files = {
        "transmitters": "licensee,transmitter,tower,latitude,longitude,effective_date,peak_eirp_w\n"
        f"{REDBUD},TX-1,North,39.1,-94.6,1999-03-15,1000\n"
        f'"{TWIN}",TX-1,South,38.1,-94.6,1999-03-15,900\n',
        "complaints": "licensee,reference,complainant,received_date,"
        "offending_transmitter,offending_licensee\n"
        f'{REDBUD},C-1,Ann,1999-07-01,TX-1,{REDBUD}\n"{TWIN}",C-1,Bob,1999-07-02,TX-1,"{TWIN}"\n',
    }

    def load():
        for kind, text in files.items():
            (tmp_path / "file.csv").write_text(text)
            call_command("import", kind, tmp_path / "file.csv")

    load()
    notes = merge(administrator, twin, redbud)["notes"]
    assert f"TX-1-M{twin.pk}" in " ".join(notes)
    before = history()
    load()
    assert history() == before
    files["complaints"] += f'"{TWIN}",C-2,Cy,1999-07-03,,\n'
    load()
    assert dict(
        Complaint.objects.filter(licensee=redbud).values_list("reference", "complainant")
    ) == {
        "C-1": "Ann",
        f"C-1-M{twin.pk}": "Bob",
        "C-2": "Cy",
    }


def test_users_keep_their_cases_notes_targets_and_shutdown(administrator, redbud, twin):
    user = make_user(twin, "manager")
    make_transmitter(twin)
    case = log_case(twin, user)
    add_note(actor=user, case=case, text="Ours alone")
    shutdown = fail_remedies(user, case)
    run_pending()
    targets, events = (
        set(case.targets.values_list("kind", "due_on")),
        set(history_of(user, f"complaint:{case.pk}")),
    )

    merge(administrator, twin, redbud)

    user.refresh_from_db()
    assert "Ours alone" in client_of(user).get(case.get_absolute_url()).text
    assert events <= set(history_of(user, f"complaint:{case.pk}"))
    assert set(case.targets.filter(licensee=redbud).values_list("kind", "due_on")) == targets
    assert case.shutdowns.get().state == "must_stop"
    assert list(shutdown.answerable.all()) == [redbud]
    assert parts_in(case) == {"Redbud": ("responsible", True)}


@pytest.mark.parametrize("rival_survives", [True, False])
@pytest.mark.parametrize("trust", ["implied", "given"])
@pytest.mark.parametrize("rival_has_a_part", [True, False])
def test_it_never_widens_trust(
    alpine, administrator, redbud, outsider, rival_survives, trust, rival_has_a_part
):
    rival = outsider.licensee
    if rival_has_a_part:
        first_day = {"effective_date": date(1999, 3, 15), "watts": 1000, "historic": True}
        add_transmitter(actor=outsider, licensee=rival, name="C", tower=make_tower(), **first_day)
    case = case_on_mill_hill(alpine, redbud)
    if trust == "given":
        Trust.objects.create(receiver=alpine, licensee=redbud, granted=True)
    assert sees_details(redbud.pk, case)
    assert not sees_details(rival.pk, case)

    merged, into = (redbud, rival) if rival_survives else (rival, redbud)
    notes = merge(administrator, merged, into)["notes"]

    assert not sees_details(into.pk, case)
    assert not sees_details(into.pk, log_case(alpine))
    assert "gets no personal details" in " ".join(notes)


def test_trust_in_both_records_lasts(three_ways, administrator, redbud, twin):
    merge(administrator, twin, redbud)
    assert sees_details(redbud.pk, three_ways)
    assert not Trust.objects.exists()


def test_a_receivers_refusal_goes_with_its_cases(administrator, bayside, redbud, twin):
    case = case_on_mill_hill(twin, bayside)
    Trust.objects.create(receiver=twin, licensee=bayside, granted=False)
    Trust.objects.create(receiver=redbud, licensee=bayside, granted=True)
    merge(administrator, twin, redbud)
    assert not sees_details(bayside.pk, fresh(case))


def test_a_plan_for_a_new_site_does_not_find_the_survivors_namesake(administrator, redbud, twin):
    make_transmitter(redbud, "RIDGE NORTH", make_tower("Ridge", **RIDGE))
    plan = make_plan(twin)
    merge(administrator, twin, redbud)
    plan.refresh_from_db()
    assert (plan.licensee, plan.kind) == (redbud, "new")


def test_it_is_refused_if_it_would_lift_a_check_that_the_other_removed(administrator, redbud, twin):
    place = add_place(
        actor=COMMAND_LINE, model=TelemetryReceiver, name="Range", antenna_height_m=20, **RIDGE
    )
    plan = make_plan(redbud, lower_mhz=2350.0, upper_mhz=2355.0)
    remove_place(actor=make_user(twin, "manager"), place=place, reason="It has closed.")
    held = clearance_of(plan).waiting_for
    assert any("Range" in sentence for sentence in held)

    assert "only evidence may clear a plan" in str(merge(administrator, twin, redbud, 400))

    assert twin.merged_into is None
    assert clearance_of(plan).waiting_for == held
