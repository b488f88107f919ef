"""Only an agreement's parties can read it or end it."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied

from complaints.models.costs import SharingAgreement
from complaints.selectors.splits import describe_split
from complaints.services.agreements import add_agreement, remove_agreement
from core.events import run_pending
from notifications.models import Message
from stations.models.sites import Tower
from stations.services.transmitters import add_transmitter, correct_transmitter
from tests.support.cases import log_case
from tests.support.costs import shared_case, shares, spend
from tests.support.people import api_of, client_of, make_user
from tests.support.stations import make_transmitter, point_near
from tests.support.trust import enter, trust


def agree(actor, parts=None, day=date(1999, 1, 1)):
    agreement = add_agreement(
        actor=actor,
        tower=Tower.objects.get(),
        effective_from=day,
        method="percentages" if parts else "flux",
        percentages=parts and {who: Decimal(part) for who, part in parts.items()},
        note="Lease 7731",
    )
    run_pending()
    return agreement


def all_about_agreements(user):
    tower = Tower.objects.get()
    pages = ("/statements/agreements/", "/statements/agreements/?export=csv", "/mail/")
    texts = [
        client_of(user).get(url).getvalue().decode()
        for url in (*pages, f"/towers/{tower.pk}/agreements/")
    ]
    return " ".join([*texts, api_of(user).get("/api/v1/sharing-agreements/").text])


@pytest.fixture(params=["percentages", "flux"])
def agreement(request, alpine, bayside, cedar, manager, outsider):
    """Cedar then adds one watt to the tower, and dates it long before."""
    shared_case(alpine, bayside)
    agreement = agree(manager, {alpine: 73, bayside: 27} if request.param != "flux" else None)
    add_transmitter(
        actor=outsider,
        licensee=cedar,
        name="MILL-C",
        tower=Tower.objects.get(),
        effective_date=date(1998, 1, 1),
        watts=1,
        historic=True,
    )
    run_pending()
    return agreement


def test_a_newcomer_can_neither_read_nor_remove_nor_replace_it(agreement, neighbour, outsider):
    terms = ("Lease 7731", "are split by")
    assert all(words in all_about_agreements(neighbour) for words in terms)
    assert not any(words in all_about_agreements(outsider) for words in terms)
    url = f"/api/v1/sharing-agreements/{agreement.pk}/remove/"
    assert api_of(outsider).post(url, {"reason": "Mine now"}).status_code == 404
    with pytest.raises(PermissionDenied, match="Only the parties"):
        remove_agreement(actor=outsider, agreement=agreement, reason="Mine now")
    with pytest.raises(PermissionDenied, match="Only the parties"):
        agree(outsider, day=date(1999, 2, 1))
    assert SharingAgreement.objects.get() == agreement


def test_its_removal_is_told_and_shown_to_its_parties_alone(
    agreement, manager, neighbour, outsider
):
    before = Message.objects.latest("id").pk
    remove_agreement(actor=manager, agreement=agreement, reason="Never signed")
    run_pending()
    assert [mail.to for mail in Message.objects.filter(id__gt=before)] == ["desk@bayside.example"]
    assert "Never signed" in all_about_agreements(neighbour)
    assert "Never signed" not in all_about_agreements(outsider)


def test_a_party_that_is_left_out_of_the_next_agreement_hears_only_that_its_own_ended(
    agreement, alpine, cedar, manager, neighbour
):
    agree(manager, {alpine: 61, cedar: 39}, day=date(2000, 1, 1))
    mail = Message.objects.filter(to="desk@bayside.example").latest("id")
    assert "Ended the agreement" in mail.body
    assert "61%" not in mail.body + all_about_agreements(neighbour)


def test_an_agreement_stored_without_parties_gets_those_who_made_it(agreement, alpine, bayside):
    agreement.parties.clear()
    import_module("complaints.migrations.0009_parties_of_stored_agreements").name_parties(
        apps, None
    )
    assert set(agreement.parties.all()) == {alpine, bayside}


def test_a_case_does_not_tell_the_terms_to_a_reader_that_is_no_party(
    alpine, bayside, cedar, manager
):
    ours = shared_case(alpine, bayside)
    agree(manager, {alpine: 73, bayside: 27})
    assert "Alpine Wireless 73%" in describe_split(ours)
    assert "73" not in describe_split(log_case(cedar))


def test_an_agreement_that_others_end_in_advance_is_pointed_out(alpine, bayside, cedar, outsider):
    shared_case(alpine, bayside, cedar)
    agree(outsider, {cedar: 0, bayside: 100}, day=date(1999, 6, 1))
    body = {"tower": Tower.objects.get().pk, "effective_from": "1999-01-01", "method": "flux"}
    answer = api_of(make_user(alpine, "manager")).post("/api/v1/sharing-agreements/", body)
    assert "ends on Jun 1, 1999" in answer["Warning"]


@pytest.mark.parametrize("whose", ["its own", "a trusted third's"])
def test_shares_by_flux_do_not_follow_a_transmitter_that_an_untrusted_rival_moves(
    alpine, bayside, cedar, manager, neighbour, whose
):
    tower = make_transmitter(alpine).tower
    owner = bayside if whose == "its own" else cedar
    moved = enter(neighbour, owner, "MILL-X", watts=3000)
    trust(alpine, cedar)
    case = log_case(alpine)
    agree(manager)
    spend(case, "1000", alpine)
    for bearing in (0, 90):
        latitude, longitude = point_near(tower, 40, bearing)
        correct_transmitter(
            actor=neighbour, transmitter=moved, latitude=latitude, longitude=longitude
        )
        run_pending()
        assert shares(case)["Alpine"] == "250.00"
    trust(alpine, bayside)
    assert (shares(case)["Alpine"] != "250.00") == (owner == bayside)
