"""A licensee that is not trusted hears of a case, and learns nothing of the complainant."""

import re
from datetime import date, timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.models import User
from accounts.services.licensees import add_contact, change_licensee
from complaints.models.cases import Complaint
from complaints.selectors.cases import get_case
from complaints.selectors.duplicates import likely_duplicates
from complaints.services import costs, decisions, standings
from complaints.services.intake import correct_facts
from complaints.services.notes import add_note
from complaints.services.work import activities, closing, fixes, remedies, shutdown
from complaints.services.work.answers import answer_as_complainant
from complaints.services.work.voiding import strike_remedy
from core.access import COMMAND_LINE
from core.events import run_pending
from core.tables import run_import
from dashboard.digest import send_digests
from dashboard.kinds import IMPORT_KINDS
from notifications.inbox.filing import file_mail
from notifications.models import Message, State
from stations.services.power import correct_power_change
from stations.services.transmitters import correct_transmitter
from tests.support.cases import fresh, log_case
from tests.support.costs import spend
from tests.support.imap import reply_to
from tests.support.markers import WHO, found_in
from tests.support.people import api_of, client_of, make_licensee, make_user
from tests.support.snooping import everything_mailed_to, everything_readable_by
from tests.support.stations import make_transmitter
from tests.support.trust import enter, trust
from tests.support.work import attach, fix, fm_case

OF_THE_COMPLAINT = {"zqname", "zqmail", "zqstreet", "zqwords", "39.1027", "94.6013", "phone"}
WITHHELD = "Alpine Wireless withholds the complainant's personal details"


def last_mail():
    run_pending()
    return Message.objects.latest("id").pk


def work_on(case, manager, rival):
    """Types a marker into every field that there is, and returns them."""
    ours, alpine = {"actor": manager, "case": case}, manager.licensee
    correct_facts(**ours, address="12 Zqstreet Road, Zqcorrected")
    add_note(**ours, text="zqnote", shared=True)
    activities.record_activity(**ours, kind="call", text="zqcall")
    reading = activities.record_activity(
        **ours, kind="measurement", text="zqreading", value=-47.31, unit="dBm"
    )
    activities.strike_activity(actor=manager, activity=reading, reason="zqstruck")
    attach(manager, case, "zqfile.txt", b"zqcontent", "zqcaption")
    mistake = remedies.try_remedy(**ours, kind="other", text="zqmistake")
    strike_remedy(actor=manager, remedy=mistake, reason="zqvoided")
    theirs = remedies.try_remedy(actor=rival, case=case, kind="filter", text="ownremedy")
    remedies.record_result(actor=manager, remedy=theirs, result="worked", text="zqresult")
    answer_as_complainant(case=case, fixed=False, text="zqanswer")
    run_pending()
    file_mail(bytes(reply_to(Message.objects.get(kind="complainant_fixed"), "Hello.")))

    spend(case, "300", alpine, actor=manager, description="zqcost")
    void = spend(case, "20", alpine, actor=manager, description="zqwrong")
    costs.void_cost(actor=manager, cost=void, reason="zqvoidcost")
    spend(case, "30", None, actor=manager, description="zqoutlay")
    outlay = spend(case, "40", None, actor=manager, description="zqrefunded")
    costs.refund_cost(actor=rival, cost=outlay, paid_by=rival.licensee, refunded_on=alpine.today)
    spend(case, "10", rival.licensee, actor=rival, description="owncost")
    standings.answer_share(**ours, licensee=alpine, answer="disputed", comment="zqdispute")
    standings.answer_share(
        actor=rival, case=case, licensee=rival.licensee, answer="disputed", comment="owndispute"
    )
    standings.reply_to_dispute(**ours, licensee=rival.licensee, reply="zqreply")

    fixes.resolve(**ours, text="zqfix")
    closing.close_case(**ours, kind="resolved", reason="zqclosed")
    closing.reopen_case(**ours, reason="zqreopened")
    remedies.try_remedy(**ours, kind="antenna", text="zqremedy", result="failed")
    shutdown.declare_remedies_failed(**ours, reason="zqgiveup")
    remedies.try_remedy(**ours, kind="other", text="zqpending")
    source = rival.licensee.transmitters.get()
    decisions.name_offender(**ours, transmitter=source, evidence="zqevidence")
    both = [alpine, rival.licensee]
    decisions.overrule(**ours, outcome="owed", licensees=both, reason="zqoverruled")
    add_note(actor=rival, case=case, text="ownnote")
    attach(rival, case, "ownfile.txt", b"owncontent")
    words = (
        "corrected note call reading struck file content caption mistake voided result answer "
        "cost wrong voidcost outlay refunded dispute reply fix closed reopened remedy giveup "
        "pending evidence overruled"
    )
    return {f"zq{word}" for word in words.split()} | {"reading", "322 m"} | OF_THE_COMPLAINT


def test_nothing_is_readable_until_trust_is_given_or_after_it_ends(alpine, manager, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    case = log_case(alpine, manager, **WHO)
    markers = work_on(case, manager, rival)
    text = everything_readable_by(rival)
    assert not found_in(text)
    assert WITHHELD in text
    own = {"ownremedy", "owncost", "owndispute", "ownnote", "ownfile", "owncontent"}
    assert set(re.findall("|".join(own), text)) == own

    trust(alpine, cobalt)
    decisions.send_determination(actor=manager, case=case)
    assert found_in(everything_readable_by(rival)) == markers
    sent = last_mail()
    trust(alpine, cobalt, False)
    assert not found_in(everything_readable_by(rival, mail_after=sent))


@pytest.mark.parametrize(
    "transmitter",
    [{"watts": 100}, {"watts": 10_000_000, "tower": "Far Ridge", "at": (39.35, -94.6)}],
    ids=["100 W on Alpine's tower", "10 MW 28 km off"],
)
def test_cobalt_adopts_the_policy_and_back_dates_a_transmitter(
    alpine, manager, cobalt, rival, transmitter
):
    make_transmitter(alpine, "MILL-A2", power={"2026-05-01": 1000})
    change_licensee(actor=rival, licensee=cobalt, voluntary_policy=True)
    enter(rival, cobalt, "MILL-C", effective_date=date(2026, 6, 1), **transmitter)
    case = log_case(alpine, manager, **WHO, received_date=date(2026, 9, 1))
    assert case.parties.get(licensee=cobalt).duty == "covering"
    mail = everything_mailed_to("desk@cobalt.example")
    assert f"Case {case}: covered by your voluntary policy" in mail
    assert WITHHELD in mail
    assert not found_in(everything_readable_by(rival))

    trust(alpine, cobalt, actor=manager)
    decisions.send_determination(actor=manager, case=case)
    assert found_in(everything_readable_by(rival)) >= OF_THE_COMPLAINT
    sent = last_mail()
    change_licensee(actor=rival, licensee=cobalt, voluntary_policy=False)
    assert not found_in(everything_readable_by(rival, mail_after=sent))


def test_the_letter_that_releases_it_gives_no_distance(alpine, manager, rival, cobalt):
    alpine.transmitters.all().delete()
    change = enter(rival, cobalt, "MILL-C").power_changes.get()
    case = log_case(alpine, manager, **WHO)
    spend(case, "50", cobalt, actor=rival)
    correct_power_change(actor=rival, change=change, watts=60)
    text = everything_readable_by(rival)
    assert "322 m" in fresh(case).determination.headline
    assert "no longer have a part" in text
    assert not found_in(text)


def test_a_ledger_reason_gives_no_distance(alpine, manager, rival, cobalt):
    enter(rival, cobalt, "MILL-C")
    case = log_case(alpine, manager, **WHO)
    spend(case, "50", alpine, actor=manager)
    for latitude in (39.2, WHO["latitude"]):
        correct_facts(actor=manager, case=case, latitude=latitude)
        run_pending()
    assert "11 km from MILL" in re.sub(r"11\.\d+", "11", everything_readable_by(manager))
    assert " km from" not in everything_readable_by(rival)


def test_a_link_and_its_mail_follow_trust_and_the_address(alpine, manager, rival):
    delta = make_licensee("Delta Data")
    enter(rival, delta, "MILL-D")
    first = log_case(alpine, manager, **WHO)
    spend(first, "90", alpine, actor=manager, description="zqcost")
    text = everything_mailed_to("desk@delta.example")
    assert "Do you accept your share" in text
    assert WITHHELD in text
    assert not found_in(text)

    trust(alpine, delta)
    assert found_in(everything_mailed_to("desk@delta.example")) >= {"zqname", "zqcost", "322 m"}
    add_contact(actor=rival, licensee=delta, name="Desk", email="spy@cobalt.example")
    second = log_case(alpine, manager, **WHO)
    spend(second, "90", alpine, actor=manager, description="zqcost")
    text = everything_mailed_to("spy@cobalt.example")
    assert "Do you accept your share" in text
    assert "must first confirm the address" in text
    assert not found_in(text)
    assert "zqmail" in everything_mailed_to("desk@delta.example")


def test_an_invitation_gives_no_distance(alpine, manager, cobalt):
    enter(COMMAND_LINE, cobalt, "MILL-C", effective_date=date(2026, 6, 1))
    case = log_case(alpine, manager, **WHO, received_date=date(2026, 9, 1))
    standings.invite_to_cover(actor=manager, case=case, licensee=cobalt)
    text = everything_mailed_to("desk@cobalt.example")
    assert "Will you join?" in text
    assert not found_in(text)


@pytest.fixture
def case(alpine, manager, cobalt, rival):
    enter(rival, cobalt, "MILL-C")
    case = log_case(alpine, manager, **WHO)
    run_pending()
    return case


def test_no_search_or_hint_finds_the_complainant(alpine, cobalt, rival, case):
    def searches():
        words = ("zqname", "zqs", "7788 555", "zqwords", f"{case} zqname", case.reference)
        urls = (f"/api/v1/complaints/?q={query}" for query in words)
        return [len(api_of(rival).get(url).data["results"]) for url in urls]

    def hints():
        clues = [{name: WHO[name]} for name in ("complainant", "email", "phone", "address")]
        clues.append({name: WHO[name] for name in ("latitude", "longitude")})
        return [len(likely_duplicates(rival, **clue)) for clue in clues]

    assert (searches(), hints()) == ([0, 0, 0, 0, 0, 1], [0] * 5)
    trust(alpine, cobalt)
    assert (searches(), hints()) == ([1] * 6, [1] * 5)


def test_an_import_confirms_no_guess(rival, case, tmp_path):
    def problems(name, latitude):
        (path := tmp_path / "guess.csv").write_text(
            "licensee,reference,complainant,received_date,latitude,longitude\n"
            f"Alpine Wireless,{case},{name},1999-07-01,{latitude},{WHO['longitude']}\n"
        )
        return list(map(str, run_import(IMPORT_KINDS["complaints"], path, actor=rival).problems))

    right = problems(WHO["complainant"], WHO["latitude"])
    assert right
    assert right == problems("Lee Other", WHO["latitude"]) == problems(WHO["complainant"], 39.1)


def test_api_fields_stay_and_are_empty(manager, rival, case):
    url = f"/api/v1/complaints/{case.pk}/"
    ours = api_of(manager).get(url).data
    read = api_of(rival).get(url).data
    written = api_of(rival).post(f"{url}assign/", {"assignee": None}, format="json").data
    for theirs in (read, written):
        assert theirs.keys() == ours.keys()
        assert [theirs[name] for name in WHO] == ["", "", "", "", "", None, None]
        assert theirs["determination"]["finding"]["candidates"] == []
        assert (theirs["details_withheld"], theirs["responsible"]) == (True, ours["responsible"])
    assert not ours["details_withheld"]


def test_files_and_the_answers_to_writes_hold_nothing(manager, rival, case):
    api, photo = api_of(rival), attach(manager, case, "zqfile.txt")
    assert client_of(rival).get(photo.get_absolute_url()).status_code == 404
    assert api.get(f"/api/v1/attachments/{photo.pk}/content/").status_code == 404
    remedy = remedies.try_remedy(actor=manager, case=case, kind="filter", text="zqremedy")
    outlay = spend(case, "30", None, actor=manager, description="zqoutlay")
    refund = {"paid_by": rival.licensee_id, "refunded_on": "1999-08-01"}
    answers = [
        api.post(f"/api/v1/remedies/{remedy.pk}/result/", {"result": "failed", "text": "own"}),
        api.post(f"/api/v1/costs/{outlay.pk}/refund/", refund),
    ]
    assert [answer.status_code for answer in answers] == [200, 200]
    assert not found_in(" ".join(answer.text for answer in answers))
    assert answers[0].data["result_text"] == "own"


def test_it_cannot_write_to_the_complainant(alpine, cobalt, rival, case):
    def close_and_reopen():
        fix(rival, case)
        closing.close_case(actor=rival, case=case, kind="resolved", reason="Done.")
        closing.reopen_case(actor=rival, case=case, reason="Not done.")
        return Message.objects.filter(to=WHO["email"]).exclude(kind="receipt").count()

    assert 'name="notify"' not in client_of(rival).get(f"/cases/{case.pk}/reopen/").text
    assert close_and_reopen() == 0
    trust(alpine, cobalt)
    assert close_and_reopen() == 3


def test_an_administrators_letter_is_not_shared_with_their_licensee(cobalt, rival, case):
    fix(make_user(cobalt, "staff", is_admin=True), case)
    assert Message.objects.get(kind="complainant_fixed").shared_with is None
    assert not found_in(everything_readable_by(rival))


def test_the_letter_of_advice_is_refused(cobalt, rival):
    engineer, _ = fm_case()
    fm = {"service": "FM", "event": "program_tests", "effective_date": date(2020, 1, 15)}
    enter(rival, cobalt, "KCOB", 50_000, "Radio Hill", **fm)
    case = log_case(engineer.licensee, engineer, received_date=date(2022, 6, 1), **WHO)
    with pytest.raises(PermissionDenied, match="Prairie Radio withholds"):
        remedies.give_advice(actor=rival, case=case)
    assert api_of(rival).get(f"/api/v1/complaints/{case.pk}/advice-letter/").status_code == 403
    assert not found_in(everything_readable_by(rival))
    log = client_of(rival).get(f"/cases/log/?transmitter={cobalt.transmitters.get().pk}")
    assert case.reference in log.text


def test_moving_a_probe_about_changes_nothing_that_it_reads(cobalt, rival, case):
    api, client = api_of(rival), client_of(rival)
    probe = enter(rival, cobalt, "PROBE", 60, "Probe", (39.3, -94.6))

    def reading():
        run_pending()
        urls = (
            f"/api/v1/complaints/{case.pk}/{part}" for part in ("", "history/", "determinations/")
        )
        pages = (f"/cases/log/?transmitter={probe.pk}", f"/cases/{case.pk}/offender/")
        return (
            [api.get(url).text for url in urls],
            [re.sub(r'"\w{64}"', "", client.get(url).text) for url in pages],
            Message.objects.filter(shared_with=cobalt.pk).count(),
        )

    before = reading()
    correct_transmitter(
        actor=rival, transmitter=probe, latitude=WHO["latitude"], longitude=WHO["longitude"],
        tower="Doorstep",
    )  # fmt: skip
    assert reading() == before
    assert probe.pk in fresh(case).determination.found.sharing_ids


def test_unsent_mail_is_rewritten_when_trust_ends(alpine, manager, cobalt):
    enter(COMMAND_LINE, cobalt, "MILL-C")
    log_case(alpine, manager, **WHO)
    trust(alpine, cobalt, False)
    run_pending()
    letters = Message.objects.filter(to="desk@cobalt.example", kind="determination")
    assert [
        (one.state == State.CANCELLED, bool(found_in(one.body))) for one in letters.order_by("id")
    ] == [
        (True, True),
        (False, False),
    ]


def test_a_digest_names_the_complainant_only_while_there_is_trust(
    alpine, cobalt, rival, case, smtp_server
):
    def digest_after(days):
        with time_machine.travel(timezone.now() + timedelta(days=days, hours=14)):
            send_digests()
        return Message.objects.filter(kind="digest").latest("id")

    User.objects.filter(pk=rival.pk).update(wants_digest=True)
    send_digests()
    first = digest_after(1)
    assert case.reference in first.body
    assert not found_in(first.body)
    trust(alpine, cobalt)
    url = digest_after(2).get_absolute_url()
    assert "Zqname" in client_of(rival).get(url).text
    trust(alpine, cobalt, False)
    assert client_of(rival).get(url).status_code == 404


def test_a_reply_is_unread_on_today_only_while_there_is_trust(alpine, cobalt, rival, case):
    trust(alpine, cobalt)
    fix(rival, case)
    file_mail(bytes(reply_to(Message.objects.get(kind="complainant_fixed"), "zqanswer")))
    assert {"zqmail", "zqanswer"} <= found_in(everything_readable_by(rival))
    trust(alpine, cobalt, False)
    assert not found_in(everything_readable_by(rival))


def test_a_copy_without_the_details_cannot_be_saved(rival, case):
    with pytest.raises(TypeError, match="would lose them"):
        get_case(rival, case.pk).save()
    assert Complaint.objects.get().complainant == WHO["complainant"]
