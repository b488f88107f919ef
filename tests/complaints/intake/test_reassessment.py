from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.services.licensees import change_licensee
from complaints.agenda.cases import needs_attention
from complaints.selectors.cases import visible_cases
from complaints.services import decisions
from complaints.services.work.closing import close_case, reopen_case
from core.access import COMMAND_LINE
from core.events import run_pending
from core.models import Event
from notifications.models import Message
from stations.services.power import correct_power_change
from stations.services.transmitters import add_transmitter, correct_transmitter
from tests.support.cases import fresh, log_case, parts_in
from tests.support.stations import make_transmitter


def correct_power(transmitter, **changes):
    change = transmitter.power_changes.get()
    correct_power_change(actor=COMMAND_LINE, change=change, historic=True, **changes)
    handle_events()


def handle_events():
    run_pending()
    assert not Event.objects.filter(pending=True).exists()


def add_mate(licensee, tower):
    add_transmitter(
        actor=COMMAND_LINE,
        licensee=licensee,
        name="MILL-B",
        tower=tower,
        effective_date=date(1998, 1, 1),
        watts=20,
        historic=True,
    )
    handle_events()


@pytest.fixture
def closed(alpine, mill):
    return close_case(actor=COMMAND_LINE, case=log_case(alpine), kind="withdrawn", reason="Moved.")


def test_corrected_power_reassesses_an_open_case_and_tells_the_licensee(alpine, mill):
    case = log_case(alpine)
    correct_power(mill, watts=100)

    assert fresh(case).outcome == "not_owed"
    assert Message.objects.filter(subject__contains="you no longer owe anything").count() == 1


def test_a_corrected_position_reaches_the_cases_at_its_old_place(alpine, mill):
    case = log_case(alpine)
    correct_transmitter(actor=COMMAND_LINE, transmitter=mill, latitude=39.095)
    handle_events()

    assert fresh(case).outcome == "not_owed"


def test_a_first_transmitter_reaches_a_case_with_no_position(alpine, bayside):
    case = log_case(alpine, latitude=None, longitude=None)
    assert case.outcome == "not_owed"

    correct_power(make_transmitter(alpine), watts=900)

    assert fresh(case).outcome == "needs_facts"


def test_a_closed_case_is_flagged_and_keeps_its_determination(manager, closed, mill):
    correct_power(mill, watts=100)

    case = fresh(closed)
    assert (case.outcome, case.review_cause) == ("owed", "Station records changed.")
    assert [line.action for line in needs_attention(manager)] == ["Review"]


def test_new_figures_alone_flag_a_closed_case(closed, mill):
    correct_power(mill, watts=1100)

    assert fresh(closed).review_cause


def test_a_new_name_disturbs_no_closed_case(closed, mill):
    correct_transmitter(actor=COMMAND_LINE, transmitter=mill, name="MILL-1")
    handle_events()

    assert not fresh(closed).review_cause


def test_undoing_the_change_clears_the_flag(closed, mill):
    correct_power(mill, watts=100)
    correct_power(mill, watts=1000)

    assert not fresh(closed).review_cause


def test_a_manager_adopts_the_new_finding(manager, staff, closed, mill):
    correct_power(mill, watts=100)
    with pytest.raises(PermissionDenied):
        decisions.review(actor=staff, case=closed, adopt=True, reason="The log was wrong.")

    decisions.review(actor=manager, case=closed, adopt=True, reason="The log was wrong.")

    case = fresh(closed)
    assert (case.outcome, case.review_cause, case.determinations.count()) == ("not_owed", "", 2)


def test_a_kept_determination_is_flagged_again_only_by_something_new(manager, closed, mill):
    correct_power(mill, watts=100)
    decisions.review(actor=manager, case=closed, adopt=False, reason="It was settled long ago.")

    correct_transmitter(actor=COMMAND_LINE, transmitter=mill, name="MILL-1")
    handle_events()
    assert not fresh(closed).review_cause

    correct_power(mill, watts=60)
    assert fresh(closed).review_cause


def test_a_reopened_case_follows_the_facts_again(closed, mill):
    correct_power(mill, watts=100)
    reopen_case(actor=COMMAND_LINE, case=closed, reason="It is back.")
    handle_events()

    case = fresh(closed)
    assert (case.outcome, case.review_cause) == ("not_owed", "")


def test_a_party_added_later_learns_nothing_until_the_receiver_confirms(
    staff, neighbour, alpine, bayside, mill
):
    case = log_case(alpine)
    add_mate(bayside, mill.tower)

    assert parts_in(case)["Bayside"] == ("responsible", False)
    assert not visible_cases(neighbour).exists()
    assert not Message.objects.filter(to__endswith="bayside.example").exists()
    assert "Disclose" in [line.action for line in needs_attention(staff)]
    with pytest.raises(PermissionDenied):
        decisions.disclose(actor=neighbour, case=case)

    decisions.disclose(actor=staff, case=case)

    assert list(visible_cases(neighbour)) == [case]
    assert Message.objects.filter(to="desk@bayside.example", kind="determination").count() == 1


def test_adopting_a_policy_covers_todays_open_cases(manager, alpine):
    make_transmitter(alpine, power={"2026-06-01": 1000})
    case = log_case(alpine, received_date=date(2026, 9, 1), installed_date=date(2019, 4, 1))
    assert "27.58(a) has run out" in case.determination.headline

    change_licensee(actor=manager, licensee=alpine, voluntary_policy=True)
    handle_events()

    case = fresh(case)
    assert (case.outcome, case.is_covered) == ("not_owed", True)
    assert parts_in(case) == {"Alpine": ("covering", True)}


def test_naming_the_offender_releases_the_other_licensee(staff, neighbour, alpine, mill, mate):
    case = log_case(alpine)
    decisions.name_offender(actor=staff, case=case, transmitter=mill, evidence="On/off test.")

    assert parts_in(case) == {"Alpine": ("responsible", True)}
    assert not visible_cases(neighbour).exists()
    assert "no longer have a part" in Message.objects.get(kind="release").subject


def test_an_offender_that_was_off_the_air_is_refused(staff, alpine, bayside, mill):
    late = make_transmitter(bayside, "MILL-B", power={"2001-01-01": 100})
    case = log_case(alpine)

    with pytest.raises(ValidationError, match="MILL-B was off the air"):
        decisions.name_offender(actor=staff, case=case, transmitter=late, evidence="A hunch.")
    assert fresh(case).offending_transmitter is None


def test_an_offender_later_found_to_be_off_the_air_flags_the_case(staff, alpine, mate):
    case = log_case(alpine, offending_transmitter=mate)
    correct_power(mate, effective_date=date(2001, 1, 1))

    assert "MILL-B was off the air" in fresh(case).review_cause


def test_an_overruling_stands_beside_the_finding_and_outlasts_new_facts(
    manager, staff, alpine, bayside, mill, mate
):
    case = log_case(alpine)
    decision = {"case": case, "outcome": "owed", "licensees": [alpine], "reason": "Our filter."}
    with pytest.raises(PermissionDenied):
        decisions.overrule(actor=staff, **decision)
    decisions.overrule(actor=manager, **decision)
    correct_power(mill, watts=100)

    case = fresh(case)
    assert case.determination.responsible == ["Alpine Wireless"]
    assert case.determination.overruled_by == "Alpine manager"
    assert len(case.determination.found.responsible) == 2
    assert case.determinations.count() == 2
    assert case.review_cause


@pytest.mark.parametrize(
    ("outcome", "names", "cause"),
    [
        ("owed", [], "Say who owes it"),
        ("owed", ["Alpine"], "already says that"),
        ("not_owed", ["Bayside"], "your own licensee but no other"),
        ("assistance_only", ["Alpine"], "This can be: owed, not_owed"),
    ],
)
def test_an_overruling_must_make_sense(manager, alpine, bayside, mill, outcome, names, cause):
    licensees = [{"Alpine": alpine, "Bayside": bayside}[name] for name in names]

    with pytest.raises(ValidationError, match=cause):
        decisions.overrule(
            actor=manager,
            case=log_case(alpine),
            outcome=outcome,
            licensees=licensees,
            reason="Why.",
        )
