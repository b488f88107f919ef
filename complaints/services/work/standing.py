"""Keeps a shutdown in step with its case: whether it binds, on which facility, and who is told.

These are for services and handlers that have locked the case.
"""

from typing import Any

from accounts.models import Licensee
from accounts.selectors import case_addressees, managers, reply_address
from complaints import letters
from complaints.models.cases import PAYING, Complaint, Outcome, Step
from complaints.models.work import (
    PRESSING,
    UNSETTLED,
    Decision,
    Entry,
    Remedy,
    Shutdown,
    ShutdownState,
)
from complaints.privacy.mail import bodies_for
from complaints.selectors.cases import is_party
from complaints.selectors.replay import replay
from complaints.selectors.shutdowns import grounds, headline, offending_facility
from complaints.selectors.work import Work
from complaints.services.work import entries
from core import questions, writes
from core.access import PRODUCT, Actor
from core.audit import topic_of
from core.models import Event
from core.text import absolute_url
from notifications.services import Draft, render_text
from stations.models.sites import Transmitter
from stations.services.stops import lift_stop

_REVIVED = "shutdown.revived"
_ENDED = "shutdown.ended"
_NO_DECISION = {"decision": "", "decided_by": "", "decided_on": None, "decision_reason": ""}


def begin(actor: Actor, case: Complaint, reason: str) -> Shutdown:
    shutdown = Shutdown(**entries.signature(actor, case), reason=reason)
    _settle(actor, case, shutdown, {}, action="shutdown.raised", reason=reason)
    return shutdown


def decide(actor: Actor, case: Complaint, shutdown: Shutdown, decision: str, reason: str) -> None:
    changes = {
        "decision": decision,
        "decided_by": str(actor)[:300],
        "decided_on": entries.today_for(case),
        "decision_reason": reason,
    }
    _settle(actor, case, shutdown, changes, action="shutdown.decided", reason=reason)


def reconsider(actor: Actor, case: Complaint) -> None:
    """Call when the determination, offender or parties change, or the case opens or closes."""
    shutdowns = list(case.shutdowns.order_by("id"))
    stopped = [row for row in shutdowns if row.state == ShutdownState.STOPPED]
    unsettled = next((row for row in shutdowns if row.state in UNSETTLED), None)
    if unsettled and not case.law.has_shutdown:
        _end(actor, unsettled, ShutdownState.LAPSED)
    elif unsettled:
        _settle(actor, case, unsettled, {}, action="shutdown.changed")
    elif stopped and Work(case).has_grounds(stopped[-1]) and _has_a_new_offender(case, shutdowns):
        begin(actor, case, "Another transmitter than the one stopped is now the offender.")
    for shutdown in stopped:
        _release_if_out_of_the_case(case, shutdown)


def avert(actor: Actor, case: Complaint) -> None:
    for shutdown in case.shutdowns.filter(state__in=UNSETTLED):
        writes.save(
            actor,
            shutdown,
            {"state": ShutdownState.AVERTED},
            action="shutdown.averted",
            summary="A later fix is confirmed, so nothing has to stop",
            topic=topic_of(case),
        )


def find_another_fix(actor: Actor, case: Complaint, voided: Remedy) -> None:
    """A return to the air stands if some other remedy worked too."""
    for shutdown in case.shutdowns.filter(fix=voided):
        if fix := Work(case).fix_since(shutdown):
            summary = f"The return to the air now rests on another remedy: {fix}"
            writes.save(
                actor,
                shutdown,
                {"fix": fix},
                action="shutdown.changed",
                summary=summary,
                topic=topic_of(case),
            )


def follow_voiding(actor: Actor, case: Complaint, voided: Entry) -> None:
    """A finding goes with the last failed remedy, and comes back if what lifted it was false."""
    work = Work(case)
    for shutdown in work.shutdowns:
        has_not_stopped = shutdown.state in (*UNSETTLED, ShutdownState.AVERTED)
        if has_not_stopped and not shutdown.rests_on_any(work.remedies):
            questions.ask("No other remedy had failed, so the shutdown is voided with this one.")
            _end(actor, shutdown, ShutdownState.VOID)
        elif has_not_stopped and _was_raised_while_fixed(work, shutdown):
            questions.ask("Without this entry the case was fixed, so the shutdown is voided too.")
            _end(actor, shutdown, ShutdownState.VOID)
    last = next((row for row in reversed(work.shutdowns) if row.state != ShutdownState.VOID), None)
    if last and work.has_grounds(last):
        if last.state == ShutdownState.AVERTED and not work.is_confirmed_since(last):
            what = "remedy's fix" if isinstance(voided, Remedy) else "confirmation"
            questions.ask(f"This {what} had lifted a shutdown, which comes back without it.")
            _settle(actor, case, last, {}, action=_REVIVED)
        elif last.state == ShutdownState.RESUMED and last.fix == voided:
            questions.ask(
                f"The stop of {last.transmitter} was lifted on this remedy, so without it the "
                "shutdown is raised again."
            )
            begin(actor, case, "The fix on which the stop was lifted has been voided.")
    reconsider(actor, case)


def _was_raised_while_fixed(work: Work, shutdown: Shutdown) -> bool:
    """Nobody can declare that then. After a stop, though, the silence is what counts as the fix."""
    follows_a_stop = any(row.stopped_on for row in work.shutdowns if row.pk < shutdown.pk)
    return not follows_a_stop and replay(work, until=shutdown.recorded_at).is_fixed


def _end(actor: Actor, shutdown: Shutdown, state: ShutdownState) -> None:
    """It keeps its facility, since nobody new is asked to stop."""
    case = shutdown.complaint
    summary = headline(Shutdown(complaint=case, transmitter=shutdown.transmitter, state=state))
    changes, topic = {"state": state, "binds": False}, topic_of(case)
    was_alerted = shutdown.state in PRESSING
    event = writes.save(actor, shutdown, changes, action=_ENDED, summary=summary, topic=topic)
    if event and was_alerted:
        _call_off(case, shutdown, event)


def _call_off(case: Complaint, shutdown: Shutdown, event: Event) -> None:
    """Whoever was alerted might otherwise take a station off the air for nothing."""
    context = {"case": case, "is_voided": shutdown.state == ShutdownState.VOID}
    letters.send(
        Draft(
            key=f"called-off:{event.pk}:{address}",
            kind="release",
            to=address,
            reply_to=reply_address(case.licensee_id),
            subject=f"Case {case.reference}: the shutdown is called off",
            body=render_text("complaints/work/mail/called_off.txt", context),
            topic=topic_of(case),
            licensee_id=licensee.pk,
            shared_with=None if managers(licensee.pk) else case.licensee_id,
        )
        for licensee in shutdown.answerable.all()
        for address in _alerted_addresses(licensee)
    )


def _alerted_addresses(licensee: Licensee) -> list[str]:
    return [one.email for one in managers(licensee.pk) or case_addressees(licensee.pk)]


def _has_a_new_offender(case: Complaint, shutdowns: list[Shutdown]) -> bool:
    if not case.is_open or case.step == Step.CONFIRMED_FIXED or not case.offending_transmitter_id:
        return False
    return all(row.transmitter_id != case.offending_transmitter_id for row in shutdowns)


def _release_if_out_of_the_case(case: Complaint, shutdown: Shutdown) -> None:
    """A licensee that no longer sees the case could never record the fix that frees it."""
    facility = shutdown.transmitter
    if facility is None or is_party(facility.licensee_id, case):
        return
    to_tell = managers(facility.licensee_id)
    if not to_tell or not shutdown.answerable.filter(pk=facility.licensee_id).exists():
        return
    topic, reason = topic_of(case), f"{facility.licensee} no longer has a part in the case."
    lift_stop(actor=PRODUCT, transmitter=facility, topic=topic, reason=reason)
    writes.save(
        PRODUCT,
        shutdown,
        {"state": ShutdownState.RESUMED},
        action="shutdown.released",
        summary=f"The stop of {facility} is lifted",
        topic=topic,
        reason=reason,
    )
    context = {"case": case, "facility": facility, "url": absolute_url(facility.get_absolute_url())}
    letters.send(
        Draft(
            key=f"{topic_of(shutdown)}:released:{manager.email}",
            kind="release",  # which a licensee may still read when it has left the case
            to=manager.email,
            subject=f"{facility} may go back on the air ({case.reference})",
            body=render_text("complaints/work/mail/released.txt", context),
            topic=topic,
            licensee_id=facility.licensee_id,
        )
        for manager in to_tell
    )


def _settle(
    actor: Actor,
    case: Complaint,
    shutdown: Shutdown,
    changes: dict[str, Any],
    *,
    action: str,
    reason: str = "",
) -> None:
    facility = offending_facility(case)
    answerable = _answerable(case, facility)
    if shutdown.pk and not changes and _is_another_question(shutdown, facility, answerable):
        changes = dict(_NO_DECISION)
    binds = case.outcome == Outcome.OWED
    state = _state(case, binds, changes.get("decision", shutdown.decision))
    changes |= {"transmitter": facility, "binds": binds, "state": state}
    summary = headline(Shutdown(complaint=case, transmitter=facility, binds=binds, state=state))
    writes.save(
        actor,
        shutdown,
        changes,
        action=action,
        summary=summary,
        topic=topic_of(case),
        reason=reason,
    )
    shutdown.answerable.set(answerable)
    if state in PRESSING:
        _alert(case, shutdown, answerable)


def _state(case: Complaint, binds: bool, decision: str) -> ShutdownState:
    if not case.is_open:
        return ShutdownState.LAPSED
    if binds or decision == Decision.STOP:
        return ShutdownState.MUST_STOP
    return ShutdownState.DECLINED if decision else ShutdownState.QUESTION


def _is_another_question(
    shutdown: Shutdown, facility: Transmitter | None, answerable: list[Licensee]
) -> bool:
    """A decision was about one facility, or about whichever of one licensee's it proved to be."""
    if shutdown.transmitter_id:
        return facility is None or facility.pk != shutdown.transmitter_id
    return facility is not None and set(shutdown.answerable.all()) != set(answerable)


def _answerable(case: Complaint, facility: Transmitter | None) -> list[Licensee]:
    """Those who may run the facility. The receiver stands in for any that cannot act here."""
    parties = list(case.parties.select_related("licensee").order_by("licensee"))
    payers = {party.licensee_id for party in parties if party.duty in PAYING}
    owners = {facility.licensee_id} if facility else payers
    told = [party.licensee for party in parties if party.disclosed and party.licensee_id in owners]
    all_can_act = owners and len(told) == len(owners) and all(managers(one.pk) for one in told)
    return told if all_can_act or case.licensee in told else [*told, case.licensee]


def _alert(case: Complaint, shutdown: Shutdown, answerable: list[Licensee]) -> None:
    """Once for each state and facility, however often the case is reconsidered."""
    title = headline(shutdown)
    context = {
        "case": case,
        "shutdown": shutdown,
        "headline": title,
        "grounds": grounds(shutdown),
        "remedies": [(one.on, str(one), one.get_result_display()) for one in Work(case).remedies],
        "url": absolute_url(case.get_absolute_url()),
    }
    occasion = f"{topic_of(shutdown)}:{shutdown.state}:{shutdown.transmitter_id}"
    turns = Event.objects.filter(topic=topic_of(case), action__in=(_REVIVED, _ENDED))
    if revivals := turns.count():
        occasion += f":{revivals}"
    for licensee in answerable:
        has_account = managers(licensee.pk).exists()
        bodies = bodies_for(
            "complaints/work/mail/shutdown.txt",
            case,
            licensee.pk,
            _alerted_addresses(licensee),
            context | {"has_account": has_account},
        )
        letters.send(
            Draft(
                key=f"{occasion}:{address}",
                kind="shutdown",
                to=address,
                reply_to=reply_address(case.licensee_id),
                subject=f"{title} ({case.reference})",
                body=body.text,
                topic=topic_of(case),
                licensee_id=licensee.pk,
                shared_with=None if has_account else case.licensee_id,
            )
            for address, body in bodies.items()
        )
