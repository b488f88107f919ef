"""Erasing a complainant's personal details, and keeping the case.

The position goes too, since it is their home. Each determination keeps its distances and results.
These writes go around the audit, whose "before" would otherwise keep what they remove.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from accounts import links
from accounts.models import Licensee, Link
from complaints.access import require_receiver
from complaints.models.cases import Complaint, Determination
from complaints.models.work import Attachment
from complaints.services.work import entries
from complaints.services.work.answers import COMPLAINANT
from complaints.services.work.erasure_elsewhere import erase_elsewhere
from complaints.services.work.letters import STATUS_LINK
from complaints.services.work.redaction import ERASED, Details
from complaints.services.work.typed_text import scrub_dependents, scrub_events
from core import audit, files, search, shredding, writes
from core.access import Actor, Role
from core.models import Event, StoredFile
from notifications.models import Incoming
from notifications.services import erase_details

ERASED_NAME = "Details erased"
_POSITION = ("latitude", "longitude")
# A shorter description would match, and erase, ordinary words.
_DISTINCT_LENGTH = 15


@transaction.atomic
def erase_complainant(
    *,
    actor: Actor,
    case: Complaint,
    reason: str,
    also: Collection[str] = (),
    keep: Collection[int] = (),
) -> Complaint:
    """`also` has further names or words to erase; `keep` the ids of attachments that stay.

    It can be done again, to erase what was missed.
    """
    require_receiver(actor, case, Role.MANAGER)
    case = writes.lock(case)
    if survivor := case.merged_into:
        raise ValidationError(f"{case} was merged into {survivor}. Erasing that case erases both.")
    if case.is_open:
        raise ValidationError(
            "Close the case first: nobody could reach the complainant after this."
        )
    reason = entries.require_text(reason, "reason", "Say why the details are being erased.")
    if any(len(search.searchable(phrase)) < 2 for phrase in also):
        raise ValidationError({"also": "Each further name needs at least two letters or digits."})
    if set(keep) - set(case.attachments.values_list("pk", flat=True)):
        raise ValidationError({"keep": "That is not one of this case's attachments."})
    # Merged cases are about one person, and each may hold words from the others.
    family = [case, *map(writes.lock, case.absorbed)]
    details, addresses = Details(phrases=set(also)), set()
    for one in family:
        known, theirs = _gather(one, audit.topic_of(one))
        details.add(known)
        addresses |= theirs
    for one in family:
        _erase(one, details, addresses, keep)
    summary = "Erased the complainant's personal details"
    reason = details.scrub(reason)
    audit.record(
        *(audit.draft(actor, "complaint.erased", one, summary, reason=reason) for one in family)
    )
    shredding.after_commit()
    return case


def _erase(case: Complaint, details: Details, addresses: set[str], keep: Collection[int]) -> None:
    topic = audit.topic_of(case)
    erase_details(topic=topic, addresses=addresses, scrub=details.scrub)
    erase_elsewhere(case, details)
    links.revoke_all(topic)
    Link.objects.filter(topic=topic, purpose=STATUS_LINK.name).update(holder="")
    _erase_attachments(case, keep, details)
    _erase_records(case, details)
    _erase_position(case)
    _erase_history(topic, details, keep)
    _erase_case(case, details)


def _gather(case: Complaint, topic: str) -> tuple[Details, set[str]]:
    """All that the case says or ever said of them, and every address that they wrote from."""
    versions = [audit.snapshot(case)]
    for event in Event.objects.filter(topic=topic, model=case._meta.label_lower):
        versions += [event.before, event.after]

    def ever(name: str) -> set[Any]:
        return {version.get(name) for version in versions} - {None, "", ERASED, ERASED_NAME}

    addresses = ever("email")
    answers = Incoming.objects.filter(message__topic=topic, message__to__in=addresses, kind="reply")
    senders = list(answers.values_list("sender", "sender_name"))
    findings = [row.found for row in case.determinations.all()]
    details = Details(
        names=ever("complainant") | {name for _, name in senders},
        phones=ever("phone"),
        addresses=ever("address"),
        phrases=addresses
        | {address for address, _ in senders}
        | {text for text in ever("description") if len(text) >= _DISTINCT_LENGTH},
        degrees=ever("latitude") | ever("longitude"),
        spared={
            *Licensee.objects.values_list("name", flat=True),
            *Event.objects.filter(topic=topic)
            .exclude(actor_id=None)
            .values_list("actor_name", flat=True),
            *(
                name
                for finding in findings
                for each in finding.candidates
                for name in (each.name, each.tower_name, each.licensee_name)
            ),
        },
    )
    return details, addresses


def _erase_attachments(case: Complaint, keep: Collection[int], details: Details) -> None:
    """A file cannot be searched, so it goes unless a manager has looked at it."""
    for attachment in case.attachments.select_related("file"):
        stored = attachment.file
        if attachment.pk in keep:
            StoredFile.objects.filter(pk=stored.pk).update(name=details.scrub(stored.name)[-255:])
        else:
            attachment.delete()
            files.discard(stored)


def _erase_records(case: Complaint, details: Details) -> None:
    """Every typed field of every record of a case, so that a new kind of record is not missed."""
    case.activities.filter(by_complainant=True).exclude(text="").update(text=ERASED)
    case.activities.update(unread=False)
    case.replies.update(unread=False)
    scrub_dependents(Complaint.objects.filter(pk=case.pk), details.scrub)


def _erase_position(case: Complaint) -> None:
    """A distance alone puts them on a circle; with the bearing it is their address again."""
    for row in case.determinations.all():
        finding = row.found
        unplaced = replace(
            finding,
            circumstances=finding.circumstances._replace(latitude=None, longitude=None),
            candidates=tuple(each._replace(bearing_deg=None) for each in finding.candidates),
        )
        Determination.objects.filter(pk=row.pk).update(finding=unplaced.as_dict())


def _erase_history(topic: str, details: Details, kept_files: Collection[int]) -> None:
    events = list(Event.objects.filter(topic=topic))
    for event in events:
        if event.model == Attachment._meta.label_lower and event.object_id not in kept_files:
            event.summary = "Attached a file" if event.after else "Removed a file"
            event.before, event.after = {}, {}
        if event.reason and event.actor_id is None and event.actor_name == COMPLAINANT:
            event.reason = ERASED
        of_case = event.model == Complaint._meta.label_lower
        personal = {*Complaint.PERSONAL, *_POSITION} if of_case else set()
        for values in (event.before, event.after):
            values.update({name: ERASED for name in personal if values.get(name)})
    Event.objects.bulk_update(events, ["summary", "reason", "before", "after"], 200)
    scrub_events(events, details.scrub)


def _erase_case(case: Complaint, details: Details) -> None:
    for name in Complaint.PERSONAL:
        setattr(case, name, "")
    case.complainant = ERASED_NAME
    case.latitude = case.longitude = case.uncertainty_m = None
    case.review_cause = details.scrub(case.review_cause)
    case.erased_at = case.erased_at or timezone.now()
    case.version += 1
    case.full_clean()
    case.save()
    search.forget_removed_words(Complaint)
