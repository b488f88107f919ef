from typing import ClassVar
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.urls import reverse

from core.access import Role
from core.models import Versioned
from core.text import name_key


class Licensee(Versioned):
    UNAUDITED = ("name_key",)

    name = models.CharField(max_length=200)
    name_key = models.CharField(
        max_length=400,
        unique=True,
        editable=False,
        blank=True,
        error_messages={"unique": "A licensee of that name is already on file."},
    )
    frn = models.CharField("FCC registration number", max_length=10, blank=True)
    services = models.JSONField(
        default=list, blank=True, help_text="Its radio services, such as WCS. None means any."
    )
    postal_address = models.TextField(blank=True, help_text="For the letterhead.")
    phone = models.CharField(max_length=40, blank=True)
    time_zone = models.CharField(max_length=60, blank=True)
    voluntary_policy = models.BooleanField(
        default=False,
        help_text="Remedy complaints that would be owed but for the rule's two cut-off dates.",
    )
    response_target_days = models.PositiveSmallIntegerField(null=True, blank=True, default=2)
    repair_target_days = models.PositiveSmallIntegerField(null=True, blank=True, default=14)

    class Meta:
        ordering = ["name_key"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("licensee-detail", args=[self.pk])

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        self.name_key = name_key(self.name)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone or settings.TIME_ZONE)

    def operates(self, service: str) -> bool:
        return not self.services or service in self.services


class Contact(Versioned):
    licensee = models.ForeignKey(Licensee, models.CASCADE, related_name="contacts")
    name = models.CharField(max_length=200)
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=40, blank=True)
    gets_case_mail = models.BooleanField("gets mail about cases", default=True)
    is_coordinator = models.BooleanField("named as coordinator in notices", default=False)

    class Meta:
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").strip().lower())


class User(AbstractBaseUser):
    UNAUDITED = ("password", "last_login")
    USERNAME_FIELD = EMAIL_FIELD = "email"

    email = models.EmailField("e-mail", unique=True)
    name = models.CharField(max_length=200, blank=True)
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="users")
    role = models.CharField(max_length=10, choices=Role.choices, default=Role.STAFF)
    is_admin = models.BooleanField("administrator of this install", default=False)
    is_active = models.BooleanField("may sign in", default=True)

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        ordering = ["name", "email"]

    def __str__(self) -> str:
        return self.name or self.email

    def clean(self) -> None:
        self.email = self.email.strip().lower()
