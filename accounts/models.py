from datetime import date
from typing import ClassVar
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.choices import SERVICES, check_services, check_time_zone, zone_label
from core.access import Role
from core.days import day_in
from core.models import Versioned
from core.text import name_key

_LONGEST_KEY = 400


class Licensee(Versioned):
    UNAUDITED = ("name_key",)

    name = models.CharField(max_length=200)
    name_key = models.CharField(
        max_length=_LONGEST_KEY,
        unique=True,
        editable=False,
        blank=True,
        error_messages={"unique": "A licensee of that name is already on file."},
    )
    frn = models.CharField("FCC registration number", max_length=10, blank=True)
    services = models.JSONField(
        "radio services",
        default=list,
        blank=True,
        validators=[check_services],
        help_text="Its radio services, such as WCS. None means any.",
    )
    postal_address = models.TextField(blank=True, help_text="For the letterhead.")
    phone = models.CharField(max_length=40, blank=True)
    time_zone = models.CharField(max_length=60, blank=True, validators=[check_time_zone])
    voluntary_policy = models.BooleanField(
        default=False,
        help_text="Remedy complaints that would be owed but for the rule's two cut-off dates.",
    )
    response_target_days = models.PositiveSmallIntegerField(
        "respond within (days)",
        null=True,
        blank=True,
        default=2,
        validators=[MaxValueValidator(365)],
        help_text="Calendar days from receipt. Leave it empty for no target.",
    )
    repair_target_days = models.PositiveSmallIntegerField(
        "repair within (days)",
        null=True,
        blank=True,
        default=14,
        validators=[MaxValueValidator(365)],
        help_text="Calendar days from receipt. Leave it empty for no target.",
    )
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, editable=False, related_name="absorbed"
    )

    class Meta:
        ordering = ["name_key"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("licensee-detail", args=[self.pk])

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        self.name_key = name_key(self.name)
        if len(self.name_key) > _LONGEST_KEY:  # one ligature can unfold into many letters
            raise ValidationError({"name": "That name is too long."})

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone or settings.TIME_ZONE)

    @property
    def today(self) -> date:
        return day_in(self.zone)

    @property
    def zone_name(self) -> str:
        return zone_label(self.zone.key)

    @property
    def service_names(self) -> list[str]:
        return [SERVICES.get(service, service) for service in self.services]

    def operates(self, service: str) -> bool:
        return not self.services or service in self.services


class Contact(Versioned):
    UNAUDITED = ("confirmed_by", "entered_by", "entered_at")

    licensee = models.ForeignKey(Licensee, models.CASCADE, related_name="contacts")
    name = models.CharField(max_length=200)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)
    gets_case_mail = models.BooleanField("gets mail about cases", default=True)
    is_coordinator = models.BooleanField("named as coordinator in notices", default=False)
    from_outside = models.BooleanField(
        "entered by another licensee",
        default=False,
        editable=False,
        help_text="Such a contact is not used once the licensee has users, until one confirms it.",
    )
    confirmed_by = models.JSONField(
        null=True,
        blank=True,
        editable=False,
        help_text="The ids of the licensees that confirmed the address. Null: good for all.",
    )
    entered_by = models.CharField(
        max_length=500, blank=True, editable=False, help_text="The third party that typed it."
    )
    entered_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def is_confirmed(self, by: int | None) -> bool:
        return self.confirmed_by is None or by in self.confirmed_by


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").strip().lower())


class User(AbstractBaseUser, Versioned):
    UNAUDITED = ("password", "last_login", "session_epoch")
    USERNAME_FIELD = EMAIL_FIELD = "email"

    email = models.EmailField(
        "e-mail", unique=True, error_messages={"unique": "That address already has an account."}
    )
    name = models.CharField(max_length=200, blank=True)
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="users")
    role = models.CharField(max_length=10, choices=Role.choices, default=Role.STAFF)
    is_admin = models.BooleanField("administrator of this install", default=False)
    is_active = models.BooleanField("may sign in", default=True)
    time_zone = models.CharField(max_length=60, blank=True, validators=[check_time_zone])
    wants_digest = models.BooleanField("daily digest by e-mail", default=True)
    # Raising it ends every session that began before.
    session_epoch = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        ordering = ["name", "email"]

    def __str__(self) -> str:
        return self.name or self.email

    def get_absolute_url(self) -> str:
        return reverse("user-detail", args=[self.pk])

    def clean(self) -> None:
        self.email = self.email.strip().lower()
        self.name = " ".join(self.name.split())

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self.session_epoch}"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone) if self.time_zone else self.licensee.zone

    @property
    def is_invited(self) -> bool:
        """Whether the user has yet to choose a first password."""
        return not self.has_usable_password()

    @property
    def standing(self) -> str:
        if not self.is_active:
            return "Deactivated"
        return "Invited" if self.is_invited else "Active"


class ApiToken(models.Model):
    """The name of a token. Knox keeps its hash."""

    UNAUDITED = ("digest",)

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    # Not a foreign key: a migration would point it at Knox's first table, which had another key.
    digest = models.CharField(max_length=128, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=100, help_text="What will use it, such as a script's name.")

    def __str__(self) -> str:
        return self.name


class Link(models.Model):
    """Leave to use one page without an account. Only the secret key turns it into an address."""

    purpose = models.CharField(max_length=40)
    topic = models.CharField(max_length=60, db_index=True)
    holder = models.CharField(max_length=60, blank=True)
    nonce = models.CharField(max_length=32)
    issued_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)
    is_outdated = models.BooleanField(
        default=False, help_text="It ended with a contact, so a new one may follow by itself."
    )
    reached = models.JSONField(
        default=list, blank=True, help_text="Every address that a licensee's link was mailed to."
    )

    def __str__(self) -> str:
        return f"{self.purpose} link for {self.topic}"

    @property
    def topic_id(self) -> int:
        return int(self.topic.rpartition(":")[2])

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class RequestCount(models.Model):
    """Requests of one kind from one source, in a period. In the database, all processes see it."""

    key = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField(default=0)
    ends_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.key
