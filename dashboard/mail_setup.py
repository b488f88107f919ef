"""What is known to work of mail, in plain words, for administrators. It contacts no server."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format

from dashboard.models.health import Heartbeat
from dashboard.sweep import READING_STEP
from notifications import endpoints, pauses, trial, watching
from notifications.models import Attempt, Cause, Message, Outcome, Pause, Watch
from notifications.oauth.tokens import grant_for
from notifications.webhooks.providers import PROVIDERS

_TEST_PATIENCE = timedelta(minutes=5)
WORKS, FAILS, UNKNOWN = ("Works", "good"), ("Failing", "bad"), ("Not known", "warn")
WAITING, PAUSED, OFF, ON = ("Waiting", "info"), ("Paused", "bad"), ("Off", "plain"), ("On", "info")
_CURES: dict[str, str] = {
    Cause.SIGN_IN: "Check the user and password in EMAIL_URL, or the OAuth settings.",
    Cause.RATE: "Set RFDOCKET_MAIL_PER_MINUTE to stay under its limit.",
    Cause.BUSY: "This usually passes by itself.",
    Cause.QUOTA: "Wait for the limit to lift, or ask the provider to raise it.",
    Cause.MAILBOX_FULL: "Make room in it, starting with its Sent folder.",
    Cause.SENDER: "Have the provider allow or verify the address in RFDOCKET_FROM_EMAIL.",
    Cause.RELAY: "Put a user and password in EMAIL_URL, or have the server allow this machine.",
    Cause.ACCOUNT: "Look at the account on the provider's site.",
}


@dataclass(frozen=True)
class Finding:
    subject: str
    state: tuple[str, str]  # a badge's words and tone
    sentence: str
    quoted: str = ""  # a server's own words, or an address to copy


def outgoing() -> list[Finding]:
    if not settings.EMAIL_URL:
        return [Finding("Sending", OFF, "No mail server is set up (EMAIL_URL), so mail is held.")]
    pause = pauses.current(pauses.SENDING)
    tries = Attempt.objects.exclude(outcome=Outcome.PENDING).order_by("-id")
    last = tries.first() if pauses.has_been_tried(pauses.SENDING) else None
    refusal = pause.answer if pause and pause.cause == Cause.SIGN_IN else ""
    has_worked = bool(last and last.outcome != Outcome.UNREACHABLE and last.cause != Cause.BUSY)
    return [_sending(pause, last), _sign_in("EMAIL_URL", refusal, has_worked), _limit()]


def incoming() -> list[Finding]:
    watches = Watch.objects.in_bulk()
    names = settings.RFDOCKET_WEBHOOK_SECRETS
    webhooks = [_webhook(name, watches.get(name)) for name in names]
    unused = "No webhook has a secret. They are for Amazon SES, Postmark, SendGrid and Mailgun."
    return [
        *_mailbox(watches.get(watching.MAILBOX)),
        *(webhooks or [Finding("Webhooks", OFF, unused)]),
    ]


def of_test(message: Message) -> list[Finding]:
    found = trial.read_back(message)
    if message.given_at:
        sent = Finding("Sending it", WORKS, f"The server took it at {_time(message.given_at)}.")
    elif message.is_unsent and not message.server_reply:
        return [Finding("Sending it", _awaited(message.queued_at), "It is in the queue.")]
    else:
        state = message.get_state_display().lower()
        return [Finding("Sending it", FAILS, f"It is {state}.", message.server_reply)]
    if found:
        back = Finding("Reading it back", WORKS, f"{found.summary} at {_time(found.at)}.")
    elif not settings.IMAP_URL:
        back = Finding("Reading it back", OFF, "There is no mailbox to read it from.")
    elif (state_now := _awaited(message.given_at)) == WAITING:
        back = Finding(
            "Reading it back", WAITING, "The mailbox is read with each round of background jobs."
        )
    else:
        sentence = f"It has not been found. IMAP_URL must be the mailbox of {message.to}."
        back = Finding("Reading it back", state_now, sentence)
    return [sent, back]


def _sending(pause: Pause | None, last: Attempt | None) -> Finding:
    server = endpoints.parse("EMAIL_URL", settings.EMAIL_URL)
    if pause:
        waiting = Message.objects.filter(due_at__isnull=False).count()
        sentence = (
            f"{pause}, since {_time(pause.since)}. {_CURES[pause.cause]} "
            f"Messages waiting: {waiting:,}. {_next_try(pause)}"
        )
        return Finding(
            "Sending", PAUSED, sentence, "" if pause.cause == Cause.SIGN_IN else pause.answer
        )
    if not last:
        return Finding("Sending", UNKNOWN, f"Nothing has gone to {server} under these settings.")
    if last.outcome == Outcome.ACCEPTED:
        sentence = f"Mail goes to {server}, and is not paused. The last went at {_time(last.at)}."
        return Finding("Sending", WORKS, sentence)
    state = FAILS if last.outcome == Outcome.UNREACHABLE else UNKNOWN
    return Finding("Sending", state, f"The last try, at {_time(last.at)}, failed.", last.reply)


def _sign_in(setting: str, refusal: str, has_worked: bool) -> Finding:
    server = endpoints.parse(setting, getattr(settings, setting))
    if not server.user:
        state = FAILS if refusal else OFF
        return Finding("Signing in", state, f"{setting} names no user to sign in as.", refusal)
    grant = grant_for(server)
    how = f"by OAuth ({grant.label})" if grant else "with a password"
    state = FAILS if refusal else WORKS if has_worked else UNKNOWN
    return Finding("Signing in", state, f"RF Docket signs in as {server.user}, {how}.", refusal)


def _limit() -> Finding:
    if limit := settings.RFDOCKET_MAIL_PER_MINUTE:
        return Finding("Limit", ON, f"Messages in any one minute: at most {limit:,}.")
    return Finding("Limit", OFF, "Mail goes as fast as the server takes it.")


def _mailbox(watch: Watch | None) -> list[Finding]:
    if not settings.IMAP_URL:
        return [Finding("Mailbox", OFF, "None is set up (IMAP_URL), so replies are not read.")]
    pause, beat = pauses.current(pauses.READING), Heartbeat.objects.filter(pk=READING_STEP).first()
    failure = beat.failure if beat else ""
    is_read = bool(watch and watching.is_in_place(watch) and not failure and not pause)
    when = f"was last read to the end at {_time(watch.last_at)}" if watch else "has never been read"
    sentence = f"It {when}. {_next_try(pause) if pause else ''}".strip()
    state = WORKS if is_read else FAILS if failure or pause else UNKNOWN
    if not (watch and is_read):
        junk = Finding("Junk", UNKNOWN, "It is looked for when the mailbox is read.")
    elif watch.note:
        junk = Finding("Junk", WORKS, f"Bounces and answers are also read from: {watch.note}.")
    else:
        junk = Finding("Junk", OFF, "This mailbox shows no Junk folder.")
    return [
        Finding("Mailbox", state, sentence, "" if pause else failure),
        _sign_in("IMAP_URL", pause.answer if pause else "", is_read),
        junk,
    ]


def _webhook(name: str, watch: Watch | None) -> Finding:
    subject = f"{PROVIDERS[name].label} webhook"
    if watch and watch.note:
        sentence = "Amazon asks you to confirm. Paste this into Confirm subscription, in SNS."
        return Finding(subject, WAITING, sentence, watch.note)
    if watch and watch.since and watching.is_in_place(watch):
        sentence = (
            f"It reports on mail sent since {_time(watch.since)}, "
            f"and last called at {_time(watch.last_at)}."
        )
        return Finding(subject, WORKS, sentence)
    heard = f"It last called at {_time(watch.last_at)}" if watch else "It has never called"
    sentence = f"{heard}, and counts once it reports on mail sent from here. Its address is:"
    url = settings.RFDOCKET_BASE_URL + reverse("mail-webhook", args=[name])
    return Finding(subject, UNKNOWN, sentence, url)


def _awaited(since: datetime) -> tuple[str, str]:
    patience = _TEST_PATIENCE + timedelta(seconds=settings.RFDOCKET_SWEEP_SECONDS)
    return WAITING if timezone.now() - since < patience else FAILS


def _next_try(pause: Pause) -> str:
    return (
        "The next try is due now." if pause.is_over else f"The next try is at {_time(pause.until)}."
    )


def _time(at: datetime) -> str:
    return date_format(timezone.localtime(at), "DATETIME_FORMAT")
