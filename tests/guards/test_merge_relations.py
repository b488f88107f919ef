"""A new reference to a licensee, a tower or a case fails here until a merge accounts for it."""

import pytest
from django.apps import apps
from django.db import models

from accounts.models import Licensee
from complaints.models.cases import Complaint
from core.access import COMMAND_LINE
from core.events import run_pending
from core.models import Event
from dashboard.merging.cases import merge_cases
from dashboard.merging.licensees import merge_licensees
from dashboard.merging.towers import merge_towers
from stations.models.sites import Tower
from tests.guards.test_audit import APPS, untraced
from tests.guards.visits import undone
from tests.support.merging import history, owed_to

pytestmark = pytest.mark.django_db

# For each kind of record: the references that go to the survivor, then those that may stay.
MOVES = {
    Licensee: """
        Licensee.merged_into User.licensee Transmitter.licensee Plan.licensee Notice.licensee
        Attestation.licensee Complaint.licensee Party.licensee Note.licensee Activity.licensee
        Remedy.licensee Attachment.licensee Shutdown.licensee Shutdown_answerable.licensee
        Target.licensee Cost.paid_by AgreedPercentage.licensee SharingAgreement_parties.licensee
        Trust.receiver Trust.licensee Message.licensee_id Message.shared_with Letter.licensee_id
        Letter.shared_with Incoming.reader_id
    """,
    Tower: "Tower.merged_into Transmitter.tower Plan.tower",
    Complaint: "Complaint.merged_into Note.complaint Remedy.complaint Attachment.complaint "
    "Reply.complaint",
}
STAYS = {
    Licensee: {
        "never edited, and balanced by new ones": "LedgerEntry.licensee LedgerEntry.owed_to "
        "Payment.payer Payment.payee PendingChange.licensee PendingChange.other",
        "sent under that name": "SentStatement.licensee SentStatement.other",
        "only if the survivor has its like": "Contact.licensee Standing.licensee Reply.licensee",
        "never edited, and read by the survivor": "Event.private_to",
    },
    Tower: {"only if the survivor has its own": "SharingAgreement.tower"},
    Complaint: {
        "its own history": "Determination.complaint Party.complaint LedgerEntry.complaint "
        "Shutdown.complaint",
        "its closing, and what is voided or settled": "Activity.complaint Cost.complaint "
        "PendingChange.complaint",
        "only if the survivor has its like": "Standing.complaint Target.complaint",
    },
}
# Columns that could hold such an id without being a foreign key.
LOOSE = {
    "handled above": "Message.licensee_id Message.shared_with Letter.licensee_id "
    "Letter.shared_with Incoming.reader_id Event.private_to",
    "restated in a new determination": "Determination.finding Determination.duties",
    "the merged licensee's word is dropped": "Contact.confirmed_by",
    "a merged licensee's links end, and a merged case's lead on": "Link.holder Link.topic",
    "history, which stays with the merged record": "Event.topic Event.object_id Event.before "
    "Event.after Message.topic Letter.topic",
    "a case that holds a stop cannot be merged away": "Stop.topic",
    "no id of a licensee, tower or case": """
        Event.actor_id Upload.size Upload.options Upload.columns Upload.stored_report
        Plan.unknown_area_ids CheckEvidence.basis Notice.letterhead NoticeSite.parameters
        Recipient.call_signs Recipient.area_ids Attestation.area_ids Attestation.call_signs
        ServiceArea.uls_id ServiceArea.geometry ServiceArea.excluded_geometry TvStation.facility_id
        Transmitter.pattern Licensee.services Link.reached Message.attachments Incoming.attachments
        Bookmark.last_uid StoredFile.size
    """,
}
MODELS = {
    model.__name__: model
    for app in APPS
    for model in apps.get_app_config(app).get_models(include_auto_created=True)
}


def columns(is_wanted):
    return {
        f"{name}.{field.name}"
        for name, model in MODELS.items()
        for field in model._meta.concrete_fields
        if is_wanted(field)
    }


def is_loose(field):
    if field.primary_key or field.is_relation:
        return False
    is_an_id = isinstance(field, models.IntegerField) and field.name.endswith("_id")
    can_hold_one = isinstance(field, models.BigIntegerField | models.JSONField)
    return is_an_id or can_hold_one or field.name in ("topic", "holder")


def names(table):
    return set(" ".join(table.values()).split())


@pytest.mark.parametrize("model", MOVES)
def test_every_relation_is_accounted_for(model):
    listed = set(MOVES[model].split()) | names(STAYS[model])
    assert columns(lambda field: field.related_model is model) == listed - names(LOOSE)


def test_every_loose_id_is_accounted_for():
    assert columns(is_loose) == names(LOOSE)


@pytest.mark.parametrize(
    ("merge", "merged", "into"),
    [
        (merge_licensees, "alpine", "spare"),
        (merge_licensees, "bayside", "alpine"),
        (merge_licensees, "alpine", "dogwood"),
        (merge_licensees, "dogwood", "bayside"),
        (merge_towers, "own_tower", "twin_tower"),
        (merge_cases, "case", "fixed_case"),
        (merge_cases, "failed_case", "case"),
    ],
)
def test_nothing_that_moves_is_left_behind(world, merge, merged, into):
    merged, before = getattr(world, merged), history()
    with undone():
        merge(actor=COMMAND_LINE, merged=merged, into=getattr(world, into), reason="One.")
        run_pending()

        for column in MOVES[type(merged)].split():
            model, field = column.split(".")
            assert not MODELS[model].objects.filter(**{field: merged.pk}).exists(), column
        assert before < history()
        assert not Event.objects.exclude(failure="").exists()
        assert not untraced()
        if isinstance(merged, Licensee):
            assert set(owed_to(merged).values()) == {"0.00"}
            assert set(owed_to(merged, "pending").values()) == {"0.00"}
