"""Tells each licensee, in one letter, what an action left for it to accept or to know."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.urls import reverse

from accounts.models import Licensee
from accounts.selectors import case_addressees, colleagues, reply_address
from complaints import letters
from complaints.models.costs import ZERO
from complaints.models.pending import Acceptance, PendingChange
from complaints.selectors.cases import is_party
from complaints.selectors.pending import STATEMENT_LINK, awaiting
from core.audit import topic_of
from core.models import Event
from core.templatetags.figures import money
from core.text import absolute_url
from notifications.services import Draft, render_text

MOST_LISTED = 50


@dataclass(frozen=True)
class _Section:
    # Whether it goes to the licensee that must accept the change, or to the one that would gain.
    is_for_the_loser: bool
    subject: str
    heading: str
    column: str = "amount"


# By action, the weightiest first.
_SECTIONS = {
    "pending.raised": _Section(
        True,
        "{total} with {other} awaits your acceptance",
        "What follows would leave you {total} worse off with {other}. It is pending, and not "
        "agreed, until your manager accepts it. You can also dispute it.",
    ),
    "pending.removed": _Section(
        False,
        "{total} that you claimed from {other} was removed",
        "You had claimed {total} from {other}, which it had not accepted. Someone else's change "
        "has removed that claim.",
        "removed",
    ),
    "pending.disputed": _Section(
        False,
        "{other} disputes {total}",
        "{other} disputes {total}, and waits for your reply. Its reason is on the page below.",
    ),
    "pending.replied": _Section(
        True,
        "{other} replied to your dispute",
        "{other} replied to your dispute of {total}. Its reply is on the page below.",
    ),
}
ACTIONS = tuple(_SECTIONS)


@dataclass
class _News:
    last_event_id: int = 0
    changes: dict[str, dict[int, PendingChange]] = field(default_factory=lambda: defaultdict(dict))


def way_to_answer(reader: Licensee, other: Licensee) -> str:
    """The page that lists what is pending, or a signed link to it for one with no account."""
    if colleagues(reader.pk).exists():
        return absolute_url(reverse("statement-pending", args=[other.pk]))
    return STATEMENT_LINK.url(STATEMENT_LINK.renew(topic_of(other), holder=topic_of(reader)))


def tell_of_pending(events: Sequence[Event]) -> None:
    related = PendingChange.objects.select_related("licensee", "other", "complaint")
    changes = related.in_bulk({event.object_id for event in events})
    news: dict[tuple[Licensee, Licensee], _News] = defaultdict(_News)
    for event in events:
        change, section = changes[event.object_id], _SECTIONS[event.action]
        is_over = change.state != Acceptance.PENDING and section.column == "amount"
        if not is_over and getattr(change, section.column):
            sides = (change.licensee, change.other)
            theirs = news[sides if section.is_for_the_loser else sides[::-1]]
            theirs.changes[event.action][change.pk] = change
            theirs.last_event_id = event.pk
    letters.send(*(_drafts(*sides, theirs) for sides, theirs in news.items()))


def tell_again(reader: Licensee, other: Licensee, event_id: int) -> None:
    """All that awaits a licensee whose contact has changed, with a link that works."""
    if changes := {change.pk: change for change in awaiting(reader.pk, other.pk)}:
        letters.send(_drafts(reader, other, _News(event_id, {"pending.raised": changes})))


def _drafts(reader: Licensee, other: Licensee, news: _News) -> Iterator[Draft]:
    if not (addressees := case_addressees(reader.pk)):
        return
    sections, subjects = [], []
    for action, section in _SECTIONS.items():
        if changes := list(news.changes.get(action, {}).values()):
            total = sum((getattr(change, section.column) for change in changes), ZERO)
            words = {"total": money(total), "other": other}
            subjects.append(section.subject.format(**words))
            lines = [_line(change, section) for change in changes[:MOST_LISTED]]
            sections.append((section.heading.format(**words), lines, len(changes) - len(lines)))
    context = {"reader": reader, "sections": sections, "url": way_to_answer(reader, other)}
    body = render_text("complaints/costs/mail/pending.txt", context)
    case, *more = {change.complaint for each in news.changes.values() for change in each.values()}
    is_about_one_case = case is not None and not more and is_party(reader.pk, case)
    for addressee in addressees:
        yield Draft(
            key=f"pending:{news.last_event_id}:{reader.pk}:{addressee.email}",
            kind="pending",
            to=addressee.email,
            to_name=addressee.name,
            reply_to=reply_address(other.pk),
            subject=subjects[0],
            body=body,
            topic=topic_of(case if case and is_about_one_case else reader),
            licensee_id=other.pk,
            shared_with=reader.pk,
        )


def _line(change: PendingChange, section: _Section) -> str:
    about = f"Case {change.complaint}, " if change.complaint else ""
    if section.column == "removed":
        return f"{about}{money(change.removed)}. {change.removed_by}"
    return f"{about}{money(change.amount)}. {change.caused_by}: {change.why}"
