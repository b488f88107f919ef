"""Turns letters into notices: the record, the files, the link and the message."""

from collections.abc import Collection, Iterator, Sequence

from core import audit
from core.access import Actor
from core.models import Event
from notifications.services import Attachment, Draft, queue_messages
from plans.documents.letters import Letter, letters_pdf, schedule_pdf
from plans.documents.sites import sites_csv
from plans.links import NOTICE_LINK
from plans.models.notices import Enclosure, Notice, NoticeSite
from plans.selectors.license_data import address_authors
from plans.services.batches import grouped
from plans.services.clock import update_clocks
from plans.services.withdrawing import withdraw_replaced


def issue(actor: Actor, letters: Sequence[Letter], plan_ids: Collection[int]) -> list[Notice]:
    """The caller has checked the permission and locked the plans."""
    notices = [letter.unsaved_notice() for letter in letters]
    for notice, author in zip(notices, address_authors(letters), strict=True):
        notice.issued_by, notice.address_entered_by = str(actor)[:300], author[:200]
    Notice.objects.bulk_create(notices)
    pairs = list(zip(letters, notices, strict=True))
    NoticeSite.objects.bulk_create(
        NoticeSite(notice=notice, plan=recipient.plan, parameters=parameters)
        for letter, notice in pairs
        for recipient, parameters in zip(letter.recipients, letter.sites, strict=True)
    )
    for letter, notice in pairs:
        notice.body = letter.body(NOTICE_LINK.url(NOTICE_LINK.issue(audit.topic_of(notice))))
        if notice.is_on_paper:
            notice.enclosure = _enclose(letters_pdf([(notice, letter.sites)]), letter)
    mailed = [(letter, notice) for letter, notice in pairs if not notice.is_on_paper]
    # Letters that list the same plans share their files, which are slow to make.
    alike = grouped(mailed, lambda pair: _contents(pair[0]))
    for group in alike.values():
        _mail(group)
    for notice in notices:
        notice.save(update_fields=["body", "enclosure", "message"])
    audit.record(*_events(actor, pairs))
    update_clocks(plan_ids)
    withdraw_replaced({each.notice_id for letter in letters for each in letter.recipients})
    return notices


def _contents(letter: Letter) -> tuple[str, tuple[int, ...]]:
    return letter.rule.text.citation, tuple(each.plan_id for each in letter.recipients)


def _enclose(pdf: bytes, letter: Letter) -> Enclosure:
    return Enclosure.objects.create(pdf=pdf, csv=sites_csv(letter.sites))


def _mail(group: Sequence[tuple[Letter, Notice]]) -> None:
    first = group[0][0]
    enclosure = _enclose(schedule_pdf(first), first)
    files = (
        Attachment("sites.pdf", bytes(enclosure.pdf), "application/pdf"),
        Attachment("sites.csv", bytes(enclosure.csv), "text/csv"),
    )
    messages = queue_messages(
        Draft(
            key=audit.topic_of(notice),
            topic=audit.topic_of(notice),
            kind="notice",
            licensee_id=notice.licensee_id,
            to=notice.email,
            to_name=notice.addressee,
            from_name=first.sender.licensee.name,
            reply_to=first.sender.reply_to,
            subject=notice.subject,
            body=notice.body,
            attachments=files,
        )
        for _, notice in group
    )
    for (_, notice), message in zip(group, messages, strict=True):
        # Only the recipient may hold the link, or an acknowledgement would prove nothing.
        notice.body, notice.enclosure, notice.message = notice.readable_body, enclosure, message


def _events(actor: Actor, pairs: Sequence[tuple[Letter, Notice]]) -> Iterator[Event]:
    for letter, notice in pairs:
        plans = ", ".join(each.plan.name for each in letter.recipients)
        summary = f"Issued the notice for {plans}."
        yield audit.draft(
            actor, "notice.issued", notice, summary, after=audit.filled_values(notice)
        )
