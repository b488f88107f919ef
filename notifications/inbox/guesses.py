"""Putting messages in doubt. The mail may be a rival's, so a reason quotes nothing of it."""

from collections.abc import Sequence

from core import audit
from core.access import PRODUCT, Actor
from notifications import news
from notifications.inbox.classify import STATUS
from notifications.inbox.matching import Candidates
from notifications.models import Guess, Incoming, IncomingKind, Message

_WHAT = {
    IncomingKind.BOUNCE: "A bounce",
    IncomingKind.REPLY: "A person's mail",
    IncomingKind.UNCLEAR: "An automatic mail that RF Docket did not recognize",
    IncomingKind.UNREADABLE: "A mail that RF Docket could not read",
}


def guess_by_address(incoming: Incoming, candidates: Candidates) -> None:
    incoming.reader_id = candidates.reader_id
    incoming.save(update_fields=["reader_id"])
    ending = "" if candidates.reader_id else " An administrator can read it."
    reasons = {}
    for message in candidates.messages:
        tie = "came from" if incoming.sender == message.to.lower() else "names"
        reasons[message] = (
            f"{describe(incoming)} {tie} {message.to}, and does not say which message it is about."
            f"{ending}"
        )
    _record(incoming, reasons)


def guess_by_id(incoming: Incoming, messages: Sequence[Message]) -> None:
    """For messages that it names and is not filed under."""
    reason = "{} names the message to {}, and is not filed under it. An administrator can read it."
    _record(incoming, {each: reason.format(describe(incoming), each.to) for each in messages})


def withdraw(incoming: Incoming, actor: Actor) -> None:
    """Once it is known which message the mail answers."""
    guesses = incoming.guesses.select_related("message").defer("message__body")
    summary = "Mail that may have been about the mail to {} was found to be about another"
    others = [guess.message for guess in guesses if guess.message_id != incoming.message_id]
    incoming.guesses.all().delete()
    audit.record(
        *(news.about(m, "message.undoubted", summary.format(m.to), actor=actor) for m in others)
    )


def describe(incoming: Incoming) -> str:
    status = STATUS.search(incoming.report)
    return _WHAT[IncomingKind(incoming.kind)] + (f" with status {status[0]}" if status else "")


def _record(incoming: Incoming, reasons: dict[Message, str]) -> None:
    Guess.objects.bulk_create(
        [Guess(incoming=incoming, message=each, reason=why) for each, why in reasons.items()],
        batch_size=500,
        ignore_conflicts=True,
    )
    audit.record(
        *(news.about(each, "message.doubted", why, actor=PRODUCT) for each, why in reasons.items())
    )
