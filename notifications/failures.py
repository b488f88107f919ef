"""Failed mail that nobody has dealt with. A joined mail fails for the sender of each letter."""

from django.db.models import Exists, OuterRef, QuerySet

from notifications.models import FAILED, Letter, Message


def failed_alone() -> QuerySet[Message]:
    is_joined = Exists(Letter.objects.filter(message=OuterRef("pk")))
    return Message.objects.filter(~is_joined, state__in=FAILED, dismissed=False)


def failed_letters() -> QuerySet[Letter]:
    failed = Message.objects.filter(state__in=FAILED)
    return Letter.objects.filter(message__in=failed, dismissed=False)
