"""What one recipient is sent under one rule."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.utils.formats import date_format

from accounts import selectors
from accounts.models import Contact, Licensee
from core.days import day_in
from core.pdf import Document
from notifications.services import render_text
from plans.documents.sites import Parameters, parameters_of, write_sites
from plans.models.notices import Notice, NoticeMethod, Recipient
from rulebook.notices.rule import NoticeRule
from stations.models.areas import AreaHolder

SITES_NAMED = 15
DRAFT_LINK = "[the recipient's own link goes here]"


@dataclass(frozen=True)
class Sender:
    licensee: Licensee
    coordinator: Contact | None

    @classmethod
    def of(cls, licensee: Licensee) -> "Sender":
        return cls(licensee, selectors.coordinator(licensee.pk))

    @property
    def phone(self) -> str:
        return (self.coordinator and self.coordinator.phone) or self.licensee.phone

    @property
    def email(self) -> str:
        return self.coordinator.email if self.coordinator else ""

    @cached_property
    def reply_to(self) -> str:
        return self.email or selectors.reply_address(self.licensee.pk)

    @property
    def letterhead(self) -> list[str]:
        """Its name, then the lines that go beneath."""
        lines = [self.licensee.name, self.licensee.postal_address, self.phone, self.email]
        return [line for line in lines if line]

    @property
    def gaps(self) -> list[str]:
        parts = {
            "postal address": self.licensee.postal_address,
            "coordinator": self.coordinator,
            "phone number": self.phone,
        }
        return [name for name, part in parts.items() if not part]


@dataclass(frozen=True)
class Letter:
    """A notice that has yet to be issued: one holder under one rule, for one or more plans."""

    sender: Sender
    recipients: Sequence[Recipient]
    by_post: bool = False

    @property
    def holder(self) -> AreaHolder:
        return self.recipients[0].holder

    @property
    def rule(self) -> NoticeRule:
        return self.recipients[0].rule

    @property
    def is_on_paper(self) -> bool:
        return self.by_post or not self.holder.email

    @cached_property
    def sites(self) -> list[dict[str, Any]]:
        return [parameters_of(recipient.plan) for recipient in self.recipients]

    @property
    def subject(self) -> str:
        count = len(self.recipients)
        what = f"{count:,} sites" if count > 1 else self.recipients[0].plan.name
        return f"Notice under 47 CFR {self.rule.text.citation} from {self.sender.licensee}: {what}"

    def body(self, link: str = DRAFT_LINK) -> str:
        call_signs = sorted({sign for each in self.recipients for sign in each.call_signs})
        context = {
            "letter": self,
            "sender": self.sender,
            "plans": [each.plan for each in self.recipients[:SITES_NAMED]],
            "more": max(0, len(self.recipients) - SITES_NAMED),
            "call_signs": call_signs,
            "link": link,
        }
        return render_text("plans/mail/notice.txt", context)

    def unsaved_notice(self) -> Notice:
        return Notice(
            licensee=self.sender.licensee,
            citation=self.rule.text.citation,
            holder=self.holder,
            addressee=self.holder.name,
            attention=self.holder.attention,
            email=self.holder.email,
            postal_address=self.holder.postal_address,
            letterhead=self.sender.letterhead,
            subject=self.subject,
            method=NoticeMethod.POST if self.is_on_paper else NoticeMethod.EMAIL,
        )

    def preview_pdf(self) -> bytes:
        notice = self.unsaved_notice()
        notice.body = self.body()
        return letters_pdf([(notice, self.sites)], footer="Draft: this has not been sent")


def letters_to(recipients: Iterable[Recipient], *, by_post: bool = False) -> list[Letter]:
    """One letter for each sender, rule and holder, however many plans it covers."""
    groups: dict[tuple[int, str, int], list[Recipient]] = {}
    senders: dict[int, Sender] = {}
    for each in recipients:
        licensee = each.plan.licensee
        if licensee.pk not in senders:
            senders[licensee.pk] = Sender.of(licensee)
        groups.setdefault((licensee.pk, each.citation, each.holder_id), []).append(each)
    return [Letter(senders[key[0]], group, by_post) for key, group in groups.items()]


def schedule_pdf(letter: Letter) -> bytes:
    """The attachment of an e-mail. It names no recipient, so that many can share it."""
    name, *lines = letter.sender.letterhead
    document = Document(letter.subject, author=name)
    document.letterhead(name, lines)
    document.title(
        "Technical parameters", f"{letter.rule.text.title}, 47 CFR {letter.rule.text.citation}"
    )
    if coordinator := letter.sender.coordinator:
        document.paragraph(f"Coordinator: {coordinator.name}")
    write_sites(document, letter.sites)
    return document.render()


def letters_pdf(letters: Sequence[tuple[Notice, Sequence[Parameters]]], footer: str = "") -> bytes:
    """Letters ready to print, each with its sites, from the words that their notices hold."""
    first = letters[0][0]
    title = first.subject if len(letters) == 1 else f"Notices from {first.letterhead[0]}"
    document = Document(title, author=first.letterhead[0], footer=footer)
    for index, (notice, sites) in enumerate(letters):
        if index:
            document.new_page()
        day = day_in(notice.licensee.zone, notice.issued_at)
        write_letter(document, notice.letterhead, notice, day, notice.subject, notice.body)
        document.new_page()
        write_sites(document, sites)
    return document.render()


def write_letter(
    document: Document, letterhead: Sequence[str], to: Notice, day: date, subject: str, body: str
) -> None:
    """Addressed as that notice was, and under its reference."""
    document.letterhead(letterhead[0], letterhead[1:])
    document.paragraph(date_format(day) + (f"\nOur reference: {to.number}" if to.pk else ""))
    attention = f"Attention: {to.attention}" if to.attention else ""
    document.paragraph("\n".join(filter(None, (to.addressee, attention, to.postal_address))))
    document.space()
    document.paragraph(subject, bold=True)
    for paragraph in body.split("\n\n"):
        document.paragraph(paragraph)
