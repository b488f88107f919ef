"""Replies and doubtful reports that staff have yet to read. Each holds its notice's plans."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet
from django.urls import reverse

from notifications.models import NEEDS_READING, Guess, Incoming, IncomingKind
from plans.models.decisions import AnswerReview
from plans.models.notices import Notice


@dataclass(frozen=True, slots=True)
class Answer:
    notice: Notice
    incoming_id: int
    kind: str
    received_at: datetime
    # Why it may be about this notice. Empty if it names the notice itself.
    guess: str = ""

    @property
    def is_reply(self) -> bool:
        return self.kind == IncomingKind.REPLY

    @property
    def title(self) -> str:
        if self.is_reply and not self.guess:
            return f"A reply to notice {self.notice} has not been read"
        if self.is_reply:
            return f"Mail that may answer notice {self.notice} has not been read"
        return f"Notice {self.notice} may not have arrived"

    @property
    def detail(self) -> str:
        if self.guess:
            return self.guess
        if self.is_reply:
            return "It counts as a receipt only when you confirm it."
        return "Automatic mail came back, and RF Docket cannot tell what it means."

    def get_absolute_url(self) -> str:
        return reverse("notice-answer", args=[self.notice.pk, self.incoming_id])


def unread_answers(notices: QuerySet[Notice]) -> list[Answer]:
    """Oldest first."""
    ids = notices.order_by().values("pk")
    named = Incoming.objects.filter(kind__in=NEEDS_READING, message__notice__in=ids)
    guessed = Guess.objects.filter(message__notice__in=ids)
    rows = [
        *_unreviewed(named, "pk").values_list("notice_id", "pk", "kind", "received_at"),
        *_unreviewed(guessed, "incoming").values_list(
            "notice_id", "incoming", "incoming__kind", "incoming__received_at", "reason"
        ),
    ]
    by_id = Notice.objects.defer("body").in_bulk({row[0] for row in rows})
    # Mail that names one of our messages can also be guessed to be about it.
    answers = {row[:2]: Answer(by_id[row[0]], *row[1:]) for row in reversed(rows)}
    return sorted(answers.values(), key=lambda each: (each.incoming_id, each.notice.pk))


def unread_answers_to(notice: Notice) -> list[Answer]:
    return unread_answers(Notice.objects.filter(pk=notice.pk))


def unread_answer(notice: Notice, incoming_id: int) -> Answer | None:
    return next((a for a in unread_answers_to(notice) if a.incoming_id == incoming_id), None)


def same_mail(answer: Answer) -> list[Answer]:
    """It as an unread answer to each of the licensee's other notices that it may be about."""
    notice = answer.notice
    others = Notice.objects.filter(
        licensee=notice.licensee_id, message__guesses__incoming=answer.incoming_id
    )
    found = unread_answers(others.exclude(pk=notice.pk))
    return [each for each in found if each.incoming_id == answer.incoming_id]


def _unreviewed(rows: QuerySet[Any], incoming: str) -> QuerySet[Any]:
    review = AnswerReview.objects.filter(notice=OuterRef("notice_id"), incoming=OuterRef(incoming))
    answers: QuerySet[Any] = rows.annotate(notice_id=F("message__notice"))
    return answers.exclude(Exists(review))
