"""Which of a merged case's records go to the survivor. The rest stay readable where they are."""

from collections.abc import Sequence

from accounts.models import Licensee
from complaints.models.cases import Complaint, Step
from complaints.models.deadlines import Target, TargetState
from complaints.models.work import ActivityKind
from complaints.selectors.cases import notes_of
from complaints.selectors.complaint_log import stations_logging
from complaints.selectors.trust import sees_details
from complaints.services.cases import change_case
from complaints.services.targets import update_targets
from core import audit, writes
from core.access import Actor, Role, has_role
from dashboard.merging.report import Report
from rulebook.phrases import spell_date, spell_list

# These tell of the merged case's own life, and would be false on the survivor.
_ITS_OWN = (ActivityKind.CLOSED, ActivityKind.REOPENED)
ANSWER_FIELDS = ("answer", "amount", "comment", "answered_by", "answered_at", "reply")


def strangers(merged: Complaint, into: Complaint) -> list[Licensee]:
    """Those who would read on the survivor what they could not read on the merged case."""
    knew = _readers(merged)
    return [
        one
        for one in _readers(into)
        if one not in knew or (sees_details(one.pk, into) and not sees_details(one.pk, merged))
    ]


def move_records(
    actor: Actor, report: Report, merged: Complaint, into: Complaint, outsiders: Sequence[Licensee]
) -> None:
    if why := _why_work_stays(merged, into, outsiders):
        report.notes.append(f"{why} So its work log, files and shared notes stay on {merged}.")
        own = {"licensee": merged.licensee_id}
        report.count(merged.notes.filter(shared=False, **own).update(complaint=into), "note")
        merged.replies.filter(**own).update(complaint=into)
        return
    report.count(notes_of(actor, merged).count(), "note")
    merged.notes.update(complaint=into)
    merged.replies.update(complaint=into)
    moved = merged.activities.exclude(kind__in=_ITS_OWN).update(complaint=into)
    report.count(moved, "entry in the work log", "entries in the work log")
    report.count(merged.remedies.update(complaint=into), "remedy", "remedies")
    report.count(merged.attachments.update(complaint=into), "file")
    _move_answers(merged, into)
    if into.step == Step.NEW and merged.is_open:
        summary = f"Took over the step that {merged} had reached"
        change_case(actor, into, {"step": merged.step}, action="complaint.changed", summary=summary)


def _why_work_stays(merged: Complaint, into: Complaint, outsiders: Sequence[Licensee]) -> str:
    if outsiders:
        names = spell_list(map(str, outsiders))
        return f"{names} can read {into}, but not all of {merged}, whose details are not copied."
    if left := [str(one) for one in _readers(merged) if one not in _readers(into)]:
        return f"{spell_list(left)} can read {merged}, but not {into}."
    if merged.shutdowns.exists():
        return f"{merged} has had a shutdown, which rests on its remedies."
    if stations_logging(merged) - stations_logging(into):
        return f"{merged} is in the complaint log of a station that {into} is not in."
    return ""


def _readers(case: Complaint) -> list[Licensee]:
    seats = case.parties.filter(disclosed=True).select_related("licensee").order_by("licensee")
    return [seat.licensee for seat in seats]


def _move_answers(merged: Complaint, into: Complaint) -> None:
    """A licensee has one answer on a case. A dispute that awaits its reply is the one to keep."""
    on_survivor = {one.licensee_id: one for one in into.standings.all()}
    for standing in merged.standings.exclude(answer=""):
        kept = on_survivor.get(standing.licensee_id)
        if kept is None:
            merged.standings.filter(pk=standing.pk).update(complaint=into, invitation="")
        elif standing.awaits_reply and not kept.awaits_reply:
            answer = {name: getattr(standing, name) for name in ANSWER_FIELDS}
            into.standings.filter(pk=kept.pk).update(**answer)


def open_targets(case: Complaint) -> list[Target]:
    return list(case.targets.filter(state=TargetState.OPEN).order_by("id"))


def keep_deadlines(actor: Actor, report: Report, due: Sequence[Target], into: Complaint) -> None:
    """Of a licensee's two dates for one thing, the earlier holds."""
    update_targets(case=into, just_logged=False, may_start=False)
    for old in due:
        kept = into.targets.filter(licensee=old.licensee_id, kind=old.kind).first()
        if kept is None and into.parties.filter(licensee=old.licensee_id).exists():
            moved = Target.objects.filter(pk=old.pk)
            moved.update(complaint=into)
            update_targets(case=into, just_logged=False, may_start=False)
            kept = moved.get()
        if kept is None or not kept.is_open or kept.due_on <= old.due_on:
            continue
        writes.save(
            actor,
            kept,
            {"due_on": old.due_on, "remind_on": old.remind_on},
            action="target.changed",
            summary="Took the earlier date of a merged case",
            topic=audit.topic_of(into),
            private_to=kept.licensee_id,
        )
        if has_role(actor, Role.VIEWER, kept.licensee_id):
            report.notes.append(f"The {kept.kind} target is now {spell_date(kept.due_on)}.")
