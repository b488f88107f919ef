"""Only an agreement's parties can read it or end it."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied

from complaints.models.costs import SharingAgreement
from complaints.services.agreements import add_agreement, remove_agreement
from core.events import run_pending
from notifications.models import Message
from stations.models.sites import Tower
from stations.services.transmitters import add_transmitter
from tests.support.costs import shared_case
from tests.support.people import api_of, client_of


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
