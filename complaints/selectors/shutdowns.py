"""Which facility a shutdown falls on, who may act on it, and how it reads."""

from django.db.models import QuerySet

from complaints.models.cases import Complaint
from complaints.models.work import Shutdown, ShutdownState
from complaints.selectors.cases import on_visible_cases, paying_parties
from complaints.selectors.work import Work
from core.access import Actor, Role, has_role
from rulebook.phrases import spell_date
from stations.models.sites import Transmitter


def visible_shutdowns(actor: Actor) -> QuerySet[Shutdown]:
    rows = Shutdown.objects.select_related("complaint", "transmitter__licensee").order_by("id")
    return on_visible_cases(actor, rows).prefetch_related("answerable")


def offending_facility(case: Complaint) -> Transmitter | None:
    """The one that was named, or else the only one through which anybody pays."""
    if case.offending_transmitter_id:
        return case.offending_transmitter
    sharing = case.determination.found.sharing
    payers = [party.licensee_id for party in paying_parties(case)]
    if [candidate.licensee_id for candidate in sharing] == payers and len(payers) == 1:
        return Transmitter.objects.filter(pk=sharing[0].station_id).first()
    return None


def is_answerable(actor: Actor, shutdown: Shutdown) -> bool:
    return any(licensee.pk == actor.licensee_id for licensee in shutdown.answerable.all())


def can_decide(actor: Actor, shutdown: Shutdown) -> bool:
    return actor.is_admin or (has_role(actor, Role.MANAGER) and is_answerable(actor, shutdown))


def was_not_the_offender(shutdown: Shutdown) -> bool:
    return shutdown.complaint.offending_transmitter_id not in (None, shutdown.transmitter_id)


def why_no_fix_is_needed(work: Work, shutdown: Shutdown) -> str:
    """Why a manager may lift a stop with no remedy that worked, if one may."""
    if not work.case.law.has_shutdown:
        return f"The case is now under {work.case.rule}, which has no shutdown."
    if not shutdown.rests_on_any(work.remedies):
        return "The remedies that had failed were voided."
    return "Another transmitter is the offender." if was_not_the_offender(shutdown) else ""


def headline(shutdown: Shutdown) -> str:
    name = shutdown.transmitter.name if shutdown.transmitter else "the offending transmitter"
    subject = name if shutdown.transmitter else name.capitalize()
    stopped = spell_date(shutdown.stopped_on) if shutdown.stopped_on else ""
    sentences: dict[str, str] = {
        ShutdownState.QUESTION: f"Remedies have failed: should {name} stop?",
        ShutdownState.MUST_STOP: f"{subject} must stop operating",
        ShutdownState.DECLINED: f"{subject} stays on the air by a manager's decision",
        ShutdownState.LAPSED: f"The case closed without a stop of {name}",
        ShutdownState.AVERTED: f"A confirmed fix spared {name} a stop",
        ShutdownState.STOPPED: f"{subject} has been off the air since {stopped}",
        ShutdownState.RESUMED: f"{subject} stopped on {stopped}, and the stop has been lifted",
        ShutdownState.VOID: f"The shutdown of {name} is void, since no failed remedy is on record",
    }
    if shutdown.state == ShutdownState.LAPSED and not shutdown.complaint.law.has_shutdown:
        return f"The shutdown has lapsed, since {shutdown.complaint.rule} has none"
    return sentences[shutdown.state]


def grounds(shutdown: Shutdown) -> str:
    """Whether the rule binds, and why."""
    citation = shutdown.complaint.law.shutdown_citation
    if not citation:
        return f"The case is now under {shutdown.complaint.rule}, which has no shutdown."
    if shutdown.binds:
        return (
            f"A remedy is owed and none has removed the interference, so {citation} requires the "
            "offending facility to cease operating."
        )
    return (
        f"No remedy has removed the interference. As RF Docket reads {citation}, it binds only "
        "where a remedy is owed; on this case the stop is a manager's decision."
    )
