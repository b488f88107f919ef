"""Where a case stands in words, and the few things that it makes sense to do now."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse

from accounts.access import can_maintain
from complaints.models.cases import Closure, Outcome, Step
from complaints.models.work import UNSETTLED, RemedyKind, Shutdown, ShutdownState
from complaints.selectors.shutdowns import can_decide, why_no_fix_is_needed
from complaints.selectors.work import Work
from core.access import Actor, Role, has_role
from rulebook.phrases import spell_date


@dataclass(frozen=True)
class Offer:
    label: str
    url: str
    at_once: bool = False  # a button that posts, with no form to fill in


def situation(work: Work) -> str:
    case = work.case
    if not case.is_open:
        day = f" on {spell_date(case.closed_date)}" if case.closed_date else ""
        how = case.get_closed_as_display().lower()
        return f"Closed{day}." if case.closed_as == Closure.IMPORTED else f"Closed{day}: {how}."
    if case.step == Step.CONFIRMED_FIXED:
        return "The complainant says that the interference is gone. The case can close."
    if case.step == Step.BELIEVED_FIXED:
        return "The complainant has yet to confirm it."
    if work.pending:
        return f"Waiting for a result: {str(work.pending[0]).lower()}."
    if work.remedies_fell_short:
        return "No remedy has worked so far."
    if case.step == Step.NEW:
        return "Nobody has started on it yet."
    return "Record what you find, then the remedy that you try."


def next_steps(actor: Actor, work: Work) -> list[Offer]:
    """The likeliest first."""
    case = work.case
    if not has_role(actor, Role.STAFF):
        return []

    def offer(label: str, route: str, at_once: bool = False) -> Offer:
        return Offer(label, reverse(route, args=[case.pk]), at_once)

    if not case.is_open:
        return [] if case.erased_at else [offer("Reopen", "case-reopen")]
    close = offer("Close the case", "case-close")
    not_fixed = offer("It is not fixed", "case-not-fixed")
    if case.step == Step.CONFIRMED_FIXED:
        return [close, not_fixed]
    if case.step == Step.BELIEVED_FIXED:
        return [offer("The complainant confirms", "case-confirm"), not_fixed, close]
    offers = list(_results_due(work))
    if case.step == Step.NEW:
        offers.append(offer("Start investigating", "case-investigate", at_once=True))
    offers.append(offer("Try another remedy" if work.remedies else "Try a remedy", "remedy-add"))
    can_advise = case.law.owes_assistance and not case.veil
    if can_advise and all(r.kind != RemedyKind.ADVICE for r in work.remedies):
        at = 0 if case.outcome == Outcome.ASSISTANCE_ONLY else len(offers)
        offers.insert(at, offer("Send technical advice", "case-advice"))
    if can_give_up(work):
        offers.append(offer("No remedy is left", "shutdown-add"))
    if not work.pending and not work.pressing and case.step != Step.NEW:
        offers.append(offer("We think it is fixed", "case-resolve"))
    return [*offers, close]


def can_give_up(work: Work) -> bool:
    on_record = work.stopped or any(row.state in UNSETTLED for row in work.shutdowns)
    return work.case.law.has_shutdown and work.remedies_fell_short and not on_record


def shutdown_steps(actor: Actor, work: Work, shutdown: Shutdown) -> list[Offer]:
    case, facility = work.case, shutdown.transmitter
    if not has_role(actor, Role.STAFF):
        return []

    def offer(label: str, route: str) -> Offer:
        return Offer(label, reverse(route, args=[case.pk, shutdown.pk]))

    runs_it = facility is not None and can_maintain(actor, facility.licensee)
    if shutdown.state == ShutdownState.STOPPED:
        cleared = why_no_fix_is_needed(work, shutdown) and has_role(actor, Role.MANAGER)
        if work.fix_since(shutdown) or cleared:
            return [offer("Go back on the air", "shutdown-resume")] if runs_it else []
        return list(_results_due(work)) or [
            Offer("Record the fix", reverse("remedy-add", args=[case.pk]))
        ]
    offers = []
    if shutdown.state == ShutdownState.MUST_STOP and runs_it:
        offers.append(offer("Record the stop", "shutdown-stop"))
    if not shutdown.binds and can_decide(actor, shutdown):
        label = "Change the decision" if shutdown.decision else "Record the decision"
        offers.append(offer(label, "shutdown-decide"))
    if facility is None and shutdown.state != ShutdownState.DECLINED:
        offers.append(Offer("Name the offender", reverse("complaint-offender", args=[case.pk])))
    return offers


def _results_due(work: Work) -> Iterator[Offer]:
    for remedy in work.pending[:1]:
        yield Offer("Record the result", reverse("remedy-result", args=[work.case.pk, remedy.pk]))
