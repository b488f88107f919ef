"""The certificate of service: who had to be told of a plan, and the proof that they were."""

from collections.abc import Sequence
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.formats import date_format

from core.access import Actor
from core.models import Event
from core.pdf import Document
from plans.documents.letters import Sender
from plans.documents.sites import coordinates, facts_of, with_unit
from plans.models.notices import Notice, NoticeSite, Recipient
from plans.models.plans import Plan
from plans.selectors.clearance import clearance_of
from plans.selectors.notices import evidence_of, notified_sites, unwatched_since_sending
from plans.selectors.progress import RuleProgress, decisions_on, failures_overruled, progress_of
from plans.selectors.standing import standing_of


def certificate_pdf(actor: Actor, plan: Plan) -> bytes:
    name, *lines = Sender.of(plan.licensee).letterhead
    document = Document(f"Certificate of service: {plan.name}", author=name)
    document.letterhead(name, lines)
    document.title("Certificate of service", f"{plan.name}: {plan.get_kind_display().lower()}")
    _summary(document, actor, plan)
    document.heading("The site")
    document.facts(facts_of(plan))
    for progress in progress_of(plan):
        _rule(document, plan, progress)
    _decisions(document, plan)
    sites = list(notified_sites(plan))
    if sites:
        document.heading("Every notice issued")
        document.note(f"Days and times are those at the tower ({plan.time_zone}).")
    overruled = failures_overruled([site.notice for site in sites])
    for site in sites:
        _notice(document, plan, site, overruled[site.notice_id])
    document.heading("Certification")
    document.paragraph(
        f"I certify that this is a true record of the notices of {name} for this site."
    )
    document.space(6)
    document.paragraph(f"Signed {'_' * 42}    Date {'_' * 20}")
    return document.render()


def _summary(document: Document, actor: Actor, plan: Plan) -> None:
    if plan.outstanding:
        document.paragraph(
            f"Service is not complete: {plan.outstanding} of the notices below "
            f"{'is' if plan.outstanding == 1 else 'are'} outstanding.",
            bold=True,
        )
    clearance = clearance_of(plan)
    if unwatched := unwatched_since_sending(plan):
        document.paragraph(f"{unwatched} An e-mail shown as sent may have bounced.", bold=True)
    first_day = _day(clearance.cleared_from) or "Not cleared"
    approval = f"{_time(plan, plan.approved_at)} by {plan.approved_by}" if plan.approved_at else ""
    document.facts(
        [
            ("State", standing_of(plan, clearance=clearance).label),
            ("Approved", approval),
            ("Earliest lawful start", first_day if plan.is_open else ""),
            ("Waiting for", "\n".join(clearance.waiting_for)),
            ("The notices alone allowed", "" if plan.is_open else _day(plan.earliest_start)),
            ("On the air", _day(plan.started_on)),
            ("Flagged as an early start", plan.flag),
            ("Reason given", plan.flag_reason),
            ("Certificate drawn up", f"{_time(plan, timezone.now())} by {actor}"),
        ]
    )


def _rule(document: Document, plan: Plan, progress: RuleProgress) -> None:
    obligation, text = progress.obligation, progress.obligation.rule.text
    document.heading(f"{text.title}, 47 CFR {text.citation}")
    document.paragraph(" ".join([obligation.reason, *progress.sentences]))
    if progress.recipients:
        document.table(
            ["Recipient", "Why", "State", "Given", "Received"],
            [
                (
                    each.notice.addressee if each.notice else each.holder.name,
                    _why(each),
                    each.get_state_display() + (f"\n{each.notice.number}" if each.notice else ""),
                    _day(each.given_on),
                    _day(each.received_on),
                )
                for each in progress.recipients
            ],
            widths=[4, 7, 2.9, 2.6, 2.6],
        )
    if progress.removed:
        document.table(
            ["Taken off the list", "By", "Reason"],
            [(each.holder.name, *_departure(plan, each)) for each in progress.removed],
            widths=[4, 3, 8],
        )
    document.note(f"Edition of the rule: {text.edition}.")


def _why(recipient: Recipient) -> str:
    added = f"Added by {recipient.added_by}: " if recipient.added_by else ""
    left = (
        f"\n{recipient.why_it_left} It has not been released." if recipient.awaits_release else ""
    )
    return added + recipient.reason + left


def _departure(plan: Plan, recipient: Recipient) -> tuple[str, str]:
    """Who took it off the list, and why."""
    if recipient.released_at is None:
        return recipient.removed_by, recipient.removed_reason
    was_at_once = recipient.removed_reason == recipient.released_reason
    lines = [
        recipient.dropped_reason if was_at_once else recipient.why_it_left,
        f"Released {_time(plan, recipient.released_at)}: {recipient.released_reason}",
    ]
    return recipient.released_by, "\n".join(filter(None, lines))


def _decisions(document: Document, plan: Plan) -> None:
    if attestations := list(plan.attestations.select_related("attestation")):
        document.heading("Attestations")
    for attested in attestations:
        made = attested.attestation
        document.facts(
            [
                ("Statement", str(made)),
                ("Made", f"{_time(plan, made.made_at)} by {made.made_by}"),
                ("Grounds", made.reason),
                ("Superseded", "Recipients were found later." if attested.is_superseded else ""),
                ("Ended", f"{_time(plan, attested.ended_at)}\n{attested.ended_reason}".strip()),
            ]
        )
    if events := list(decisions_on(plan)):
        document.heading("Decisions on record")
        document.table(
            ["When", "Who", "What"],
            [
                (_time(plan, each.at), each.actor_name, f"{each.summary}\n{each.reason}".strip())
                for each in events
            ],
            widths=[4, 4, 9],
        )


def _notice(document: Document, plan: Plan, site: NoticeSite, failures: Sequence[Event]) -> None:
    notice, said = site.notice, site.site
    place = coordinates(said.latitude, said.longitude)
    document.section(
        f"{notice}, under {notice.citation}",
        [
            ("State", notice.state.label),
            ("Addressed to", _address(notice)),
            ("Address entered by", notice.address_entered_by),
            (
                "Recorded" if notice.was_given_outside else "Issued",
                f"{_time(plan, notice.issued_at)} by {notice.issued_by}",
            ),
            ("Site as notified", f"{with_unit(said.peak_eirp_w, ' W')} peak EIRP at {place}"),
            ("No longer counts", notice.rule.why_notify_again(said, plan.site)),
            ("Message-ID", notice.message and notice.message.message_id),
            ("SHA-256 of the message", notice.message and notice.message.sha256),
            *(
                (each.label, f"{_time(plan, each.when)}\n{each.detail}".strip())
                for each in evidence_of(notice)
            ),
            *(
                (
                    "Not delivered, later overruled",
                    f"{_time(plan, each.at)} by {each.actor_name}\n"
                    f"{each.after.get('undelivered_reason', '')}",
                )
                for each in failures
            ),
        ],
        level=2,
    )


def _address(notice: Notice) -> str:
    if not notice.is_on_paper:
        return notice.email
    return ", ".join(notice.postal_address.splitlines()) or "No postal address was on file"


def _day(day: date | None) -> str:
    return date_format(day) if day else ""


def _time(plan: Plan, when: datetime | date | None) -> str:
    if isinstance(when, datetime):
        return date_format(when.astimezone(ZoneInfo(plan.time_zone)), "M j, Y, H:i:s T")
    return _day(when)
