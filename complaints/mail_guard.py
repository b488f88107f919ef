"""A case's mail is read only by those who still have a part in it. See `notifications.guard`.

It is worked out on each read, so it holds for old mail, and a licensee that returns has its mail.
"""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import BigIntegerField, Case, Exists, OuterRef, Q, Value, When
from django.db.models.functions import Cast, Substr
from django.db.models.lookups import StartsWith

from accounts.models import User
from complaints.models.cases import Complaint, Party
from complaints.privacy.screens import is_trusted
from complaints.selectors.trust import hidden_among
from core.access import PRODUCT
from core.audit import topic_of
from notifications.models import FAILED, Letter, Message
from notifications.services import cancel_message

_CASES = "complaint:"
# These are written for a licensee that has no part in the case.
_FOR_OUTSIDERS = ("release", "invitation")
_WITHOUT_DETAILS = (*_FOR_OUTSIDERS, "party_link", "pending", "reminder", "escalation")
_TO_COMPLAINANT = ("receipt", "complainant_")
_ABOUT_MONEY = ("pending", "share", "agreement")


def readable(licensee_id: int, topic: str = "") -> Q:
    """A licensee that is not trusted keeps only what was written while it was not."""
    seats = Party.objects.filter(licensee=licensee_id, disclosed=True)
    case_id = _case_id(topic)
    if topic:
        if case_id is None:
            return Q()
        seats = seats.filter(complaint=case_id)
    number = Cast(Substr(OuterRef("topic"), len(_CASES) + 1), BigIntegerField())
    # PostgreSQL would otherwise try to read every other topic as a number.
    its_case = Case(When(StartsWith(OuterRef("topic"), Value(_CASES)), number))
    trusted = is_trusted(licensee_id, seats)
    # A digest may quote any case, from a time when the licensee had its details.
    quotes_hidden = Q(Exists(seats.exclude(trusted)), kind="digest")
    return (
        (~Q(topic__startswith=_CASES) & ~quotes_hidden)
        | Q(kind__in=_FOR_OUTSIDERS)
        | Exists(seats.filter(trusted, complaint=its_case))
        | Q(Exists(seats.filter(complaint=its_case)), lacks_details=True)
    )


def mark(messages: Sequence[Message]) -> None:
    theirs = defaultdict(list)
    for message in messages:
        for addressee in _addressees(message):
            theirs[addressee].append((_case_id(message.topic) or 0, message))
    for addressee, pairs in theirs.items():
        hidden = hidden_among(addressee, [case_id for case_id, _ in pairs])
        for case_id, message in pairs:
            message.lacks_details |= case_id in hidden


def why_not_send(message: Message) -> str:
    for addressee in _addressees(message):
        if not Message.objects.filter(readable(addressee, message.topic), pk=message.pk).exists():
            return "The licensee that this was written to may no longer read it."
    return ""


def told_of_money(message: Message) -> set[int]:
    parts: list[Message | Letter] = [*message.letters.all()] or [message]
    return {one.shared_with for one in parts if one.kind in _ABOUT_MONEY and one.shared_with}


def take_back_mail(case: Complaint, released: set[int]) -> None:
    """Stop what has yet to reach the licensees that have just lost their part in a locked case."""
    if not released:
        return
    unsettled = Q(due_at__isnull=False) | Q(state__in=FAILED, dismissed=False)
    about_it = Message.objects.filter(unsettled, topic=topic_of(case)).exclude(kind="release")
    stopped = [one for one in about_it.defer("body") if _addressees(one) & released]
    held = Letter.objects.filter(message=None, topic=topic_of(case)).exclude(kind="release")
    held.filter(pk__in=[one.pk for one in held if _addressees(one) & released]).delete()
    # A digest tells of many cases, and cannot lose just one of them.
    users = User.objects.filter(licensee__in=released).values_list("pk", flat=True)
    digests = Message.objects.filter(
        topic__in=[f"digest:{pk}" for pk in users],
        licensee_id__in=released,
        body__contains=case.get_absolute_url(),
    )
    for message in (*stopped, *digests.filter(unsettled)):
        cancel_message(actor=PRODUCT, message=message, reason="Its reader has left the case.")
    digests.update(licensee_id=None)


def withdraw_details(receiver_id: int, licensee_id: int) -> set[int]:
    """Stop the unsent mail that a licensee may no longer have, once the receiver ends its trust.

    Returns the cases whose determination was among it.
    """
    theirs = Q(licensee_id=licensee_id) | Q(shared_with=licensee_id)
    unsent = Message.objects.filter(theirs, due_at__isnull=False, lacks_details=False)
    about = {
        one: _case_id(one.topic) or 0
        for one in unsent.exclude(kind__in=_WITHOUT_DETAILS).defer("body")
        if licensee_id in _addressees(one)
    }
    ours = Complaint.objects.filter(licensee=receiver_id).only("id").in_bulk(set(about.values()))
    stopped = [one for one, case_id in about.items() if case_id in ours]
    for message in stopped:
        cancel_message(actor=PRODUCT, message=message, reason="Its reader is no longer trusted.")
    return {about[one] for one in stopped if one.kind == "determination"}


def _case_id(topic: str) -> int | None:
    number = topic.removeprefix(_CASES)
    return int(number) if topic.startswith(_CASES) and number.isdecimal() else None


def _addressees(message: Message | Letter) -> set[int]:
    """The licensee that a case's message is written to, perhaps with the case's receiver."""
    if _case_id(message.topic) is None or message.kind.startswith(_TO_COMPLAINANT):
        return set()
    # A shutdown's alert is filed as its addressee's own, unless it was joined to other letters.
    both = (message.shared_with, message.licensee_id)
    found = [pk for pk in both if pk]
    return set(found if message.kind == "shutdown" else found[:1])
