"""Trying a remedy, and recording what came of it."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from complaints.access import require_details
from complaints.models.cases import Complaint, Step
from complaints.models.work import Remedy, RemedyKind, Result
from complaints.privacy.veil import Veil
from complaints.selectors.work import FIXED_STEPS, Work
from complaints.services.cases import change_case
from complaints.services.work import entries, fixes, letters
from core import questions, writes
from core.access import Actor
from core.audit import topic_of
from rulebook.phrases import spell_date


@transaction.atomic
def try_remedy(
    *,
    actor: Actor,
    case: Complaint,
    kind: str,
    text: str = "",
    on: date | None = None,
    result: str = Result.PENDING,
    notify: bool = True,
) -> Remedy:
    case = entries.take_up(actor, case)
    work = _workable(case)
    if kind not in RemedyKind.values:
        raise ValidationError({"kind": "Choose one of the listed remedies."})
    if kind == RemedyKind.OTHER:
        entries.require_text(text, "text", "Say what was done.")
    remedy = Remedy(**entries.signature(actor, case, on), kind=kind, text=text.strip())
    summary = f"Tried a remedy: {remedy}"
    writes.save(actor, remedy, action="remedy.tried", summary=summary, topic=topic_of(case))
    _ask_if_repeated(actor, remedy, result)
    if _follows_remedies(work):
        change_case(
            actor,
            case,
            {"step": Step.REMEDYING},
            action="complaint.remedying",
            summary="Began trying remedies",
        )
    if result == Result.PENDING:
        return remedy
    return record_result(actor=actor, remedy=remedy, result=result, on=remedy.on, notify=notify)


@transaction.atomic
def record_result(
    *,
    actor: Actor,
    remedy: Remedy,
    result: str,
    text: str = "",
    on: date | None = None,
    notify: bool = True,
) -> Remedy:
    """A remedy that worked marks the case as fixed, and asks the complainant to confirm."""
    case = entries.take_up(actor, remedy.complaint)
    work = _workable(case)
    remedy = case.remedies.get(pk=remedy.pk)
    if remedy.struck_because:
        raise ValidationError("This remedy is void, so it takes no result.")
    if remedy.result != Result.PENDING:
        raise ValidationError("The result of this remedy is already on record.")
    if result not in Result.values or result == Result.PENDING:
        raise ValidationError({"result": "Say whether it worked."})
    day = entries.day_of(case, on) if on else max(entries.today_for(case), remedy.on)
    if day < remedy.on:
        raise ValidationError({"on": f"The remedy was not tried until {spell_date(remedy.on)}."})
    writes.save(
        actor,
        remedy,
        {"result": result, "result_on": day, "result_text": text.strip()},
        action="remedy.judged",
        summary=f"{remedy}: {Result(result).label.lower()}",
        topic=topic_of(case),
    )
    if result == Result.WORKED and _follows_remedies(work) and case.step not in FIXED_STEPS:
        letter = "fixed" if notify else ""
        fixes.mark_believed_fixed(
            actor, case, f"{remedy}: it seemed to work.", day, letter=letter, remedy=remedy
        )
    return remedy


@transaction.atomic
def give_advice(*, actor: Actor, case: Complaint, by_post: bool = False) -> Remedy:
    """E-mail the rule's letter of technical advice, or record that it was posted."""
    case = entries.take_up(actor, case)
    require_details(actor, case)
    entries.require_open(case)
    paragraphs = Work(case).advice
    if not paragraphs:
        raise ValidationError("This case's rule has no letter of advice.")
    if not by_post and not case.email:
        raise ValidationError("The complainant gave no e-mail address. Print the letter instead.")
    text = f"{'Posted' if by_post else 'E-mailed'} the letter of advice."
    remedy = try_remedy(actor=actor, case=case, kind=RemedyKind.ADVICE, text=text)
    if not by_post:
        letters.write_to_complainant(case, "advice", remedy, by=actor, paragraphs=paragraphs)
    return remedy


def _ask_if_repeated(actor: Actor, remedy: Remedy, result: str) -> None:
    """Going back and sending a form again is the usual cause."""
    case = remedy.complaint
    same = case.remedies.exclude(pk=remedy.pk).filter(
        kind=remedy.kind, on=remedy.on, result=result, text=remedy.text, struck_because=""
    )
    if Veil.of(actor).hides(case):  # or the question would confirm a guess at withheld words
        same = same.filter(licensee=remedy.licensee_id)
    if earlier := same.order_by("id").last():
        questions.ask(
            f"“{remedy}” was already recorded on {case} for {spell_date(remedy.on)}, with the "
            "same result and words. A second entry may mail the complainant again.",
            url=case.get_absolute_url(),
            link="Open the case",
            about=f"repeats remedy {earlier.pk}",
        )


def _workable(case: Complaint) -> Work:
    """A case can close on a stop, and the fix that ends the stop comes later."""
    work = Work(case)
    if not work.stopped:
        entries.require_open(case)
    return work


def _follows_remedies(work: Work) -> bool:
    """Work on a silent transmitter changes nothing for the complainant, so no step moves."""
    return work.case.is_open and not (work.stopped and work.case.step in FIXED_STEPS)
