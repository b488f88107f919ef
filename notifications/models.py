"""Mail out and mail in. Licensees are plain ids here, since this app sits below `accounts`."""

from datetime import datetime

from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from notifications.compose import Draft


class State(models.TextChoices):
    HELD = "held", "Held"  # no mail server is set up
    QUEUED = "queued", "Queued"
    ACCEPTED = "accepted", "Sent"  # our mail server took it, which is not proof of delivery
    DELAYED = "delayed", "Delayed"  # before acceptance or after it: `accepted_at` tells which
    BOUNCED = "bounced", "Bounced"  # accepted, then returned for good
    REFUSED = "refused", "Refused"  # never accepted
    CANCELLED = "cancelled", "Cancelled"


FAILED = (State.BOUNCED, State.REFUSED)
_TONES = {
    State.HELD: "warn",
    State.QUEUED: "info",
    State.ACCEPTED: "good",
    State.DELAYED: "warn",
    State.BOUNCED: "bad",
    State.REFUSED: "bad",
}


class Mail(models.Model):
    """What people read. Signed links are masked here; only the exact bytes hold them."""

    subject = models.CharField(max_length=300, blank=True)
    body = models.TextField(blank=True)
    attachments = models.JSONField(default=list, help_text="The name and size of each.")
    erased = models.BooleanField(default=False, help_text="Personal details were taken out.")

    class Meta:
        abstract = True


class Message(Mail):
    """One mail to one address. The table is the queue."""

    key = models.CharField(max_length=300, unique=True)
    kind = models.CharField(max_length=40, blank=True)
    topic = models.CharField(max_length=60, db_index=True)
    licensee_id = models.BigIntegerField(null=True, help_text="Whose mail it is.")
    shared_with = models.BigIntegerField(null=True, help_text="A second licensee that may read it.")
    secret = models.BooleanField(default=False, help_text="Only its recipient may read the body.")
    lacks_details = models.BooleanField(
        default=False, help_text="Written for a licensee that may not have personal details."
    )
    to = models.CharField(max_length=320)
    to_name = models.CharField(max_length=200, blank=True)
    message_id = models.CharField(max_length=300, unique=True)
    sha256 = models.CharField(max_length=64, help_text="Of the exact bytes, as they were queued.")
    queued_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State.choices)
    accepted_at = models.DateTimeField(null=True)
    server_reply = models.TextField(blank=True, help_text="The latest word from a mail server.")
    server_id = models.CharField(
        max_length=200, blank=True, default="", help_text="The id in our server's 250 reply."
    )
    dismissed = models.BooleanField(default=False, help_text="Its failure has been dealt with.")

    due_at = models.DateTimeField(null=True, help_text="Set for as long as it is still to be sent.")
    failures = models.PositiveIntegerField(default=0, help_text="In a row; sets the back-off.")
    awaits_server = models.BooleanField(default=False, help_text="Due once the server is back.")
    claim = models.UUIDField(null=True, help_text="The token of the sender that has it.")
    claimed_until = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["id"], name="message_unsent", condition=models.Q(due_at__isnull=False)
            ),
            models.Index(
                fields=["claim"], name="message_claimed", condition=models.Q(claim__isnull=False)
            ),
            models.Index(fields=["server_id"], name="message_by_server_id"),
            models.Index(Lower("to"), "queued_at", name="message_by_address"),
            # With an index on the licensee alone, SQLite would read all its mail for Today.
            models.Index(fields=["state", "licensee_id", "id"], name="message_by_state"),
        ]

    def __str__(self) -> str:
        return f"Mail to {self.to}"

    def get_absolute_url(self) -> str:
        return reverse("message-detail", args=[self.pk])

    @property
    def given_at(self) -> datetime | None:
        """When it counts as sent: a delay after acceptance leaves that standing; a bounce not."""
        return None if self.has_failed else self.accepted_at

    @property
    def has_failed(self) -> bool:
        return self.state in FAILED

    @property
    def is_unsent(self) -> bool:
        return self.due_at is not None

    @property
    def tone(self) -> str:
        return _TONES.get(State(self.state), "plain")


class Letter(models.Model):
    """What one action had to tell one address about one record.

    It waits here until the action ends. A lone one then becomes a message and is deleted. Several
    become one message, and each stays as its record's evidence that the reader was told.
    """

    key = models.CharField(max_length=300, unique=True)
    action = models.UUIDField()
    message = models.ForeignKey(Message, models.CASCADE, null=True, related_name="letters")
    kind = models.CharField(max_length=40, blank=True)
    topic = models.CharField(max_length=60, db_index=True)
    licensee_id = models.BigIntegerField(null=True)
    shared_with = models.BigIntegerField(null=True)
    subject = models.CharField(max_length=300, blank=True)
    dismissed = models.BooleanField(default=False, help_text="Its failure has been dealt with.")

    # Kept only while it waits. The body's signed links are not masked, so nothing may show it.
    to = models.CharField(max_length=320, blank=True)
    to_name = models.CharField(max_length=200, blank=True)
    from_name = models.CharField(max_length=200, blank=True)
    reply_to = models.CharField(max_length=320, blank=True)
    body = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.subject

    def as_draft(self) -> Draft:
        return Draft(
            key=self.key,
            kind=self.kind,
            topic=self.topic,
            licensee_id=self.licensee_id,
            shared_with=self.shared_with,
            subject=self.subject,
            to=self.to,
            to_name=self.to_name,
            from_name=self.from_name,
            reply_to=self.reply_to,
            body=self.body,
        )


class Source(models.Model):
    """A message's exact bytes, kept apart so that lists and changes of state never touch them."""

    message = models.OneToOneField(Message, models.CASCADE, primary_key=True, related_name="source")
    raw = models.BinaryField()

    def __str__(self) -> str:
        return f"Source of message {self.pk}"


class Outcome(models.TextChoices):
    PENDING = "pending", "Being sent"
    ACCEPTED = "accepted", "Sent"
    DEFERRED = "deferred", "Put off"
    UNREACHABLE = "unreachable", "Server not reached"
    REFUSED = "refused", "Refused"
    UNKNOWN = "unknown", "Outcome unknown"


class Cause(models.TextChoices):
    """A fault or limit of our own account. It says nothing against a message or its recipient."""

    SIGN_IN = "sign_in", "RF Docket cannot sign in to its mail account"
    RATE = "rate", "The mail server takes only so many messages a minute"
    BUSY = "busy", "The mail server is not taking mail at the moment"
    QUOTA = "quota", "The mail account has reached its sending limit"
    MAILBOX_FULL = "mailbox_full", "RF Docket's own mailbox is full"
    SENDER = "sender", "The mail account may not send from our address, or has not verified it"
    RELAY = "relay", "The mail server will not relay mail for RF Docket"
    ACCOUNT = "account", "The mail provider has restricted the account"


class Attempt(models.Model):
    """One try at handing a message to the mail server."""

    message = models.ForeignKey(Message, models.CASCADE, related_name="attempts")
    claim = models.UUIDField()
    at = models.DateTimeField(default=timezone.now)
    outcome = models.CharField(max_length=12, choices=Outcome.choices, default=Outcome.PENDING)
    reply = models.TextField(blank=True)
    server_id = models.CharField(max_length=200, blank=True, default="")
    cause = models.CharField(max_length=20, choices=Cause.choices, blank=True, default="")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.get_outcome_display()


class Pause(models.Model):
    """Why sending or reading has stopped. With no cause, it has not."""

    name = models.CharField(max_length=20, primary_key=True)
    mark = models.CharField(max_length=64, help_text="Of the settings that were last tried.")
    cause = models.CharField(max_length=20, choices=Cause.choices, blank=True)
    answer = models.TextField(blank=True, help_text="The server's words, for administrators.")
    since = models.DateTimeField(default=timezone.now)
    until = models.DateTimeField(default=timezone.now, help_text="The next try.")
    failures = models.PositiveIntegerField(default=0, help_text="In a row; sets the back-off.")
    holds_all = models.BooleanField(default=True, help_text="If not, new mail is still tried.")

    def __str__(self) -> str:
        return self.get_cause_display()

    @property
    def is_over(self) -> bool:
        return self.until <= timezone.now()


class IncomingKind(models.TextChoices):
    REPLY = "reply", "Reply"
    AUTO_REPLY = "auto_reply", "Automatic reply"
    BOUNCE = "bounce", "Bounce"
    DELAY = "delay", "Delay report"
    RECEIPT = "receipt", "Status report"  # its `report` says how much it shows
    UNCLEAR = "unclear", "Unrecognized automatic mail"
    UNREADABLE = "unreadable", "Unreadable mail"


# Each of these could mean that the message did not arrive, so a person must read it.
NEEDS_READING = (IncomingKind.REPLY, IncomingKind.UNCLEAR, IncomingKind.UNREADABLE)


class Incoming(Mail):
    """A mail found in our mailbox, filed under the message that it answers if that is known."""

    fingerprint = models.CharField(max_length=64, unique=True)
    message = models.ForeignKey(Message, models.PROTECT, null=True, related_name="incoming")
    kind = models.CharField(max_length=12, choices=IncomingKind.choices)
    sender = models.CharField(max_length=320, blank=True)
    sender_name = models.CharField(max_length=200, blank=True)
    received_at = models.DateTimeField(default=timezone.now)
    report = models.TextField(blank=True, help_text="The status in a delivery report.")
    dismissed = models.BooleanField(default=False, help_text="Unmatched, and of no interest.")
    classifier_version = models.PositiveSmallIntegerField(
        default=0, help_text="Mail sorted by an older classifier is looked at again."
    )
    reader_id = models.BigIntegerField(
        null=True, help_text="Unmatched, and every message that it may answer is this licensee's."
    )
    awaits_server_id = models.BooleanField(
        default=False, help_text="Unmatched while mail was being sent, so it is matched again."
    )
    raw = models.BinaryField()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["classifier_version"], name="incoming_by_classifier"),
            models.Index(
                fields=["id"], name="incoming_early", condition=models.Q(awaits_server_id=True)
            ),
        ]
        verbose_name = verbose_name_plural = "incoming mail"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} from {self.sender or 'an unknown sender'}"

    def get_absolute_url(self) -> str:
        return reverse("incoming-detail", args=[self.pk])

    @property
    def is_auto(self) -> bool:
        return self.kind != IncomingKind.REPLY


class Guess(models.Model):
    """A message that unmatched mail may be about, judged by an address alone.

    It changes no state. The mail may quote another licensee's message, so those who read this one
    get `reason` and not the mail.
    """

    incoming = models.ForeignKey(Incoming, models.CASCADE, related_name="guesses")
    message = models.ForeignKey(Message, models.CASCADE, related_name="guesses")
    reason = models.TextField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["incoming", "message"], name="one_guess_to_a_message")
        ]

    def __str__(self) -> str:
        return self.reason


class Bookmark(models.Model):
    """How far a mailbox has been read. Flags would not do: a person may be reading it too."""

    mailbox = models.CharField(max_length=64, primary_key=True)
    last_uid = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"Read up to {self.last_uid}"


class Watch(models.Model):
    """What is known to work of one way in which bounces reach us: the mailbox, or a webhook."""

    name = models.CharField(max_length=20, primary_key=True)
    mark = models.CharField(max_length=64, help_text="Of the settings under which it worked.")
    since = models.DateTimeField(null=True, help_text="A webhook covers mail sent from then on.")
    last_at = models.DateTimeField(help_text="When it was last read to the end, or heard from.")
    note = models.TextField(blank=True, help_text="The Junk folders, or a subscription to confirm.")

    def __str__(self) -> str:
        return self.name
