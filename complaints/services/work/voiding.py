"""Voiding a remedy or an answer, and taking back all that rested on it."""

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import require_voider
from complaints.models.cases import Closure, Complaint, Outcome, Step
from complaints.models.work import Activity, ActivityKind, Remedy, RemedyKind, Result, ShutdownState
from complaints.selectors.replay import Replay, replay
from complaints.selectors.work import Work
from complaints.services.cases import change_case
from complaints.services.work import entries, fixes, letters, standing
from core import questions, writes
from core.access import Actor
from core.audit import topic_of
from core.models import Event


@transaction.atomic
def strike_remedy(*, actor: Actor, remedy: Remedy, reason: str, notify: bool = True) -> Remedy:
    """The case goes on as if it had never been recorded. It stays in the history, marked void."""
    case = entries.take_up(actor, remedy.complaint)
    require_voider(actor, case, remedy.licensee_id)
    entries.require_unerased(case)
    remedy = case.remedies.get(pk=remedy.pk)
    if not remedy.can_be_struck:
        raise ValidationError("This remedy is already void.")
    reason = entries.require_text(reason, "reason", "Say what is wrong with it.")
    writes.save(
        actor,
        remedy,
        {"struck_because": reason},
        action="remedy.struck",
        summary=f"Voided a remedy: {remedy}",
        topic=topic_of(case),
        reason=reason,
    )
    struck = _withdraw_fix(actor, case, remedy)
    standing.find_another_fix(actor, case, remedy)
    state = replay(Work(case))
    struck += _withdraw_answers(actor, remedy, state)
    if case.is_open:
        summary = f"Back to “{state.step.label}”, since a remedy was voided"
        change_case(actor, case, {"step": state.step}, action="complaint.rewound", summary=summary)
    elif _closed_on(remedy, case, state):
        struck += _reopen(actor, case, remedy, state.step)
    standing.follow_voiding(actor, case, remedy)
    if letters.withdraw(case, [remedy, *struck]) and notify:
        letters.write_to_complainant(case, "corrected", remedy, by=actor)
    return remedy


def follow_answer(actor: Actor, case: Complaint, voided: Activity) -> None:
    """For a locked case whose confirmation or "not fixed" has just been voided."""
    if voided.kind == ActivityKind.NOT_FIXED:
        _restore_results(actor, case)
    work = Work(case)
    state = replay(work)
    if case.is_open:
        summary = f"Back to “{state.step.label}”, since an answer was voided"
        change_case(actor, case, {"step": state.step}, action="complaint.rewound", summary=summary)
    elif case.closed_as == Closure.RESOLVED and _lifted_a_shutdown(voided, work):
        closings = _reopen(actor, case, voided, state.step)
        if letters.withdraw(case, closings):
            letters.write_to_complainant(case, "reopened", voided, by=actor)
    standing.follow_voiding(actor, case, voided)


def _lifted_a_shutdown(voided: Activity, work: Work) -> bool:
    return voided.kind == ActivityKind.CONFIRMED and any(
        row.state == ShutdownState.AVERTED and not work.is_confirmed_since(row)
        for row in work.shutdowns
    )


def _restore_results(actor: Actor, case: Complaint) -> None:
    """Each "not fixed" that stands overrules the last remedy that had worked. The rest worked."""
    work, topic = Work(case), topic_of(case)
    remedies = {remedy.pk: remedy for remedy in work.remedies}
    judgings = Event.objects.filter(
        action="remedy.judged", object_id__in=list(remedies), after__result=Result.WORKED.value
    )
    # The first of each, which has the day on which it was found to work.
    worked = {event.object_id: event for event in judgings.order_by("-id")}
    for answer in sorted(work.standing_activities, key=lambda one: one.recorded_at):
        by_then = [pk for pk, event in worked.items() if event.at <= answer.recorded_at]
        if answer.kind == ActivityKind.NOT_FIXED and by_then:
            del worked[max(by_then)]
    for pk, event in worked.items():
        if (remedy := remedies[pk]).result != Result.WORKED:
            changes = {"result": Result.WORKED, "result_on": event.after["result_on"]}
            summary = f"{remedy}: worked, since the answer that said otherwise is void"
            writes.save(
                actor, remedy, changes, action="remedy.judged", summary=summary, topic=topic
            )


def _strike(actor: Actor, entry: Activity, rested_on: str = "remedy") -> Activity:
    reason = f"It rested on a {rested_on} that was voided."
    # What the complainant typed is still worth reading.
    changes = {"struck_because": reason, "unread": entry.unread and bool(entry.text)}
    summary, topic = f"Voided an entry: {entry}", topic_of(entry.complaint)
    writes.save(actor, entry, changes, action="activity.struck", summary=summary, topic=topic)
    return entry


def _withdraw_fix(actor: Actor, case: Complaint, remedy: Remedy) -> list[Activity]:
    """A remedy found to work while the case counted as fixed wrote no line, and inherits this."""
    lines = [
        one for one in Work(case).standing_activities if one.kind == ActivityKind.BELIEVED_FIXED
    ]
    line = next((one for one in lines if one.remedy_id == remedy.pk), None)
    if line is None:
        return []
    judged = Event.objects.filter(
        topic=topic_of(case), action="remedy.judged", at__gte=line.recorded_at
    )
    worked = case.remedies.filter(
        result=Result.WORKED, struck_because="", pk__in=judged.values("object_id")
    )
    heir = worked.order_by("id").first()
    if heir is None or line != max(lines, key=lambda one: one.pk):
        return [_strike(actor, line)]
    writes.save(
        actor,
        line,
        {"remedy": heir, "text": f"{heir}: it seemed to work.", "on": heir.result_on},
        action="activity.changed",
        summary=f"The fix now rests on another remedy: {heir}",
        topic=topic_of(case),
    )
    return []


def _withdraw_answers(actor: Actor, remedy: Remedy, state: Replay) -> list[Activity]:
    case = remedy.complaint
    for remedy_id, answer in state.denied:
        if worked := case.remedies.filter(pk=remedy_id, result=Result.WORKED).first():
            fixes.overrule_result(actor, worked, answer.on)
    return [
        _strike(actor, answer)
        for answer in state.unasked
        if answer.recorded_at >= remedy.recorded_at
        # No licensee can take the complainant's own report of interference out of the log.
        and not (answer.by_complainant and answer.kind == ActivityKind.NOT_FIXED)
    ]


def _closed_on(remedy: Remedy, case: Complaint, state: Replay) -> bool:
    """Whether the case could not have closed as it did without that remedy."""
    if case.closed_as == Closure.RESOLVED:
        return not state.is_fixed and remedy.result == Result.WORKED
    needed_advice = case.closed_as == Closure.NO_DUTY and case.outcome == Outcome.ASSISTANCE_ONLY
    advice = case.remedies.filter(kind=RemedyKind.ADVICE, struck_because="")
    return needed_advice and remedy.kind == RemedyKind.ADVICE and not advice.exists()


def _reopen(actor: Actor, case: Complaint, voided: Remedy | Activity, step: Step) -> list[Activity]:
    what = "remedy" if isinstance(voided, Remedy) else "confirmation"
    questions.ask(f"{case} was closed on the strength of this {what}, so voiding it reopens it.")
    closings = case.activities.filter(kind=ActivityKind.CLOSED, struck_because="")
    closing, struck = closings.order_by("id").last(), []
    if closing and closing.recorded_at >= voided.recorded_at:
        struck.append(_strike(actor, closing, what))
    else:
        entries.log_step(actor, case, ActivityKind.REOPENED, "Its fix was voided.", None)
    change_case(
        actor,
        case,
        {"step": step, "closed_as": "", "closed_date": None},
        action="complaint.reopened",
        summary=f"Reopened, since it closed on a {what} that was voided",
    )
    return struck
