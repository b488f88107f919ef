"""Hands what a merged licensee keeps to its survivor: people, stations, plans, cases and mail."""

from typing import Any

from django.db.models import F, Model, QuerySet

from accounts.models import Contact, Licensee
from complaints.models.cases import Complaint
from complaints.models.work import Reply
from core import audit, writes
from core.access import Actor
from core.merged import name_apart
from core.text import name_key
from dashboard.merging.report import Report
from notifications.models import Incoming, Letter, Message
from plans.models.decisions import Attestation
from plans.models.notices import Notice
from rulebook.phrases import spell_list

_MOST_NAMED = 5


def move_records(actor: Actor, report: Report, merged: Licensee, into: Licensee) -> None:
    _move_contacts(actor, report, merged, into)
    report.count(_hand_over(actor, merged.users.all(), into, "user.changed"), "user")
    for noun, rows, taken in (
        ("transmitter", merged.transmitters.all(), into.transmitters.all()),
        ("plan", merged.plans.all(), into.plans.all()),
    ):
        keys = set(taken.values_list("name_key", flat=True))
        names = {one.pk: name_apart(one.name, merged.pk) for one in rows if one.name_key in keys}
        _note_renamed(report, noun, list(names.values()))
        if noun == "transmitter":
            _follow_renaming(merged, keys)
        report.count(_hand_over(actor, rows, into, f"{noun}.changed", names), noun)
    report.count(Notice.objects.filter(licensee=merged).update(licensee=into), "notice")
    Attestation.objects.filter(licensee=merged).update(licensee=into)
    _move_cases(actor, report, merged, into)
    _move_mail(merged, into)


def _hand_over(
    actor: Actor,
    rows: QuerySet[Any],
    into: Licensee,
    action: str,
    names: dict[int, str] | None = None,
) -> int:
    records: list[Model] = list(rows.order_by("pk"))
    for record in records:
        changes: dict[str, Any] = {"licensee": into}
        if name := (names or {}).get(record.pk):
            changes["name"] = name
        summary = f"Its licensee was merged into {into}"
        writes.save(actor, writes.lock(record), changes, action=action, summary=summary)
    return len(records)


def _follow_renaming(merged: Licensee, taken: set[str]) -> None:
    """A plan finds its transmitter by name, and must not find the survivor's namesake instead."""
    for plan in merged.plans.all():
        if name_key(plan.transmitter_name) in taken:
            apart = name_apart(plan.transmitter_name, merged.pk)
            merged.plans.filter(pk=plan.pk).update(transmitter_name=apart)


def _note_renamed(report: Report, noun: str, names: list[str]) -> None:
    if names:
        more = [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
        report.notes.append(
            f"Where both have a {noun} of one name, the one that moves is renamed: "
            f"{spell_list([*sorted(names)[:_MOST_NAMED], *more])}."
        )


def _move_contacts(actor: Actor, report: Report, merged: Licensee, into: Licensee) -> None:
    """An address that the survivor already has stays behind, with whoever confirmed it there."""
    known = {one.email.lower() for one in into.contacts.exclude(email="")}
    has_coordinator = into.contacts.filter(is_coordinator=True).exists()
    moving = [one for one in merged.contacts.order_by("id") if one.email.lower() not in known]
    report.count(len(moving), "contact")
    for contact in moving:
        changes = {
            "licensee": into,
            "is_coordinator": contact.is_coordinator and not has_coordinator,
            # Mail that its own users get must not turn to an address that they never chose.
            "from_outside": contact.from_outside or into.users.exists(),
        }
        summary = f"The contact {contact} came over from {merged}"
        topic = audit.topic_of(into)
        writes.save(actor, contact, changes, action="contact.changed", summary=summary, topic=topic)
    for contact in Contact.objects.exclude(confirmed_by=None):
        if merged.pk in (ids := contact.confirmed_by or []):
            # The survivor never confirmed it, and a merge widens nothing.
            ids.remove(merged.pk)
            contact.save(update_fields=["confirmed_by"])


def _move_cases(actor: Actor, report: Report, merged: Licensee, into: Licensee) -> None:
    received = Complaint.objects.filter(licensee=merged)
    theirs = Complaint.objects.filter(licensee=into)
    clashing = list(received.filter(reference__in=theirs.values("reference")).order_by("id"))
    for case in clashing:
        case.reference, old = name_apart(case.reference, merged.pk, longest=60), case.reference
        case.clean()
        case.save(update_fields=["reference", "search_text"])
        summary = f"Renumbered, since {into} has a case {old} too"
        change: dict[str, Any] = {
            "before": {"reference": old},
            "after": {"reference": case.reference},
        }
        audit.record(audit.draft(actor, "complaint.renumbered", case, summary, **change))
    _note_renamed(report, "case", [case.reference for case in clashing])
    ids = list(received.values_list("pk", flat=True))
    summary = f"Its receiver, {merged}, was merged into {into}."
    audit.record(*(audit.draft(actor, "complaint.moved", Complaint(pk=pk), summary) for pk in ids))
    received.update(licensee=into, version=F("version") + 1)
    report.count(len(ids), "case that it received", "cases that it received")


def _move_mail(merged: Licensee, into: Licensee) -> None:
    """Whether the survivor may read a case's mail is decided on each read, as for its own."""
    for model in (Message, Letter):
        for column in ("licensee_id", "shared_with"):
            model.objects.filter(**{column: merged.pk}).update(**{column: into.pk})
    Incoming.objects.filter(reader_id=merged.pk).update(reader_id=into.pk)
    has = Reply.objects.filter(licensee=into).values("mail")
    Reply.objects.filter(licensee=merged).exclude(mail__in=has).update(licensee=into)
