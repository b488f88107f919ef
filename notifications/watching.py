"""Whether a bounce would have reached us. Only what has been seen to work counts."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format

from notifications import endpoints
from notifications.models import Watch
from notifications.pauses import mark_of

MAILBOX = "mailbox"
# RFC 5321 has a server try for four or five days before it gives up and says so.
BOUNCES_COME_WITHIN = timedelta(days=7)
_LATELY = timedelta(minutes=10)
_PROVIDERS_RETRY_FOR = timedelta(hours=1)


def why_unwatched(sent_at: datetime) -> str:
    """Why a bounce of mail sent at that time could have gone unseen. Empty if it could not."""
    watches = Watch.objects.in_bulk()
    if any(_covers(watch, sent_at) for watch in watches.values()):
        return ""
    if mailbox := watches.get(MAILBOX):
        at = timezone.localtime(mailbox.last_at)
        cause = f"the mailbox has not been read since {date_format(at, 'DATETIME_FORMAT')}"
    elif settings.IMAP_URL:
        cause = "the mailbox has never been read"
    else:
        cause = "no mailbox is set up"
    if settings.RFDOCKET_WEBHOOK_SECRETS:
        cause += ", and no webhook was known to work when the mail was sent"
    return f"Bounces were not being read: {cause}."


def is_in_place(watch: Watch) -> bool:
    """Whether it worked under today's settings and, for the mailbox, still does."""
    if watch.mark != _mark(watch.name):
        return False
    if watch.name != MAILBOX:
        return watch.since is not None
    lately = max(_LATELY, timedelta(seconds=3 * settings.RFDOCKET_SWEEP_SECONDS))
    return timezone.now() - watch.last_at <= lately


def note_reading(began_at: datetime, junk_folders: list[str]) -> None:
    """Everything that was in the mailbox at that time has been read."""
    watch = Watch(MAILBOX, mark=_mark(MAILBOX), last_at=began_at, note=", ".join(junk_folders))
    watch.save()


@transaction.atomic
def note_call(provider: str, *, sent_at: datetime | None, note: str) -> None:
    """A provider has called. A report on mail of ours, sent at `sent_at`, proves its webhook."""
    now, mark = timezone.now(), _mark(provider)
    watch, _ = Watch.objects.select_for_update().get_or_create(
        name=provider, defaults={"mark": mark, "last_at": now}
    )
    if watch.mark != mark and now - watch.last_at > _PROVIDERS_RETRY_FOR:
        watch.since = None  # reports may have been turned away while the secret was changed
    watch.mark, watch.last_at, watch.since = mark, now, watch.since or sent_at
    watch.note = note
    watch.save()


def _covers(watch: Watch, sent_at: datetime) -> bool:
    # A mailbox keeps what came before it was first read. A webhook has no such memory.
    began_in_time = watch.name == MAILBOX or bool(watch.since and watch.since <= sent_at)
    return began_in_time and (watch.last_at >= sent_at + BOUNCES_COME_WITHIN or is_in_place(watch))


def _mark(name: str) -> str:
    if name == MAILBOX:
        return mark_of(settings.IMAP_URL)
    # A provider reports only on the mail that goes through it.
    host = settings.EMAIL_URL and endpoints.parse("EMAIL_URL", settings.EMAIL_URL).host
    return mark_of(settings.RFDOCKET_WEBHOOK_SECRETS.get(name), host)
