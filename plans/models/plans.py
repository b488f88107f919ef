"""A planned site, move or change of power."""

from dataclasses import fields
from datetime import date, datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee
from core.days import day_in
from core.models import Versioned
from core.text import name_key
from core.values import BadPosition, check_position
from rulebook.notices.facts import Kind, Site
from stations.models.sites import Tower, Transmitter

SITE_FIELDS = tuple(field.name for field in fields(Site))
# All that staff enter about a plan, besides its licensee and service.
DETAIL_FIELDS = (
    "name",
    "transmitter_name",
    "station_class",
    "tower_name",
    "start_date",
    *SITE_FIELDS,
    "erp_w",
    "haat_m",
    "mobile_lower_mhz",
    "mobile_upper_mhz",
    "mobile_erp_w",
)
BANDS = (("lower_mhz", "upper_mhz"), ("mobile_lower_mhz", "mobile_upper_mhz"))
# The years for which the holiday calendar can count a notice period.
FIRST_DAY = date(1990, 1, 1)
START_DATES = [MinValueValidator(FIRST_DAY), MaxValueValidator(date(2099, 12, 31))]


def _between(low: float, high: float) -> dict[str, Any]:
    """The options of a figure that may not be known yet."""
    limits = [MinValueValidator(low), MaxValueValidator(high)]
    return {"null": True, "blank": True, "validators": limits}


class PlanService(models.TextChoices):
    WCS = "WCS", "WCS"
    MHZ_700 = "700MHz", "700 MHz"


class PlanClass(models.TextChoices):
    FIXED = "fixed", "Fixed"
    LAND = "land", "Land (base)"
    CONTROL = "control", "Control"
    MOBILE = "mobile", "Mobile"


class Status(models.TextChoices):
    DRAFT = "draft", "Draft"
    APPROVED = "approved", "Approved"
    ON_AIR = "on_air", "On the air"
    CANCELLED = "cancelled", "Cancelled"


OPEN = (Status.DRAFT, Status.APPROVED)
NEEDS_APPROVAL = models.Q(unsent__gt=0) | models.Q(status=Status.DRAFT, earliest_start=None)


class Plan(Versioned):
    """Its tower and transmitter are only names until it goes on the air, since those are shared."""

    # Set by `plans.services.refresh` and `clock`, and by nothing else.
    DERIVED = ("kind", "earliest_start", "send_by", "unsent", "outstanding", "refreshed_on")
    UNAUDITED = (
        *DERIVED,
        "name_key",
        "time_zone",
        "gets_reminders",
        "last_reminder",
        "unknown_area_ids",
    )

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="plans")
    name = models.CharField("plan name", max_length=200)
    name_key = models.CharField(max_length=400, editable=False, blank=True)
    service = models.CharField(max_length=10, choices=PlanService.choices, default=PlanService.WCS)
    station_class = models.CharField(
        max_length=10, choices=PlanClass.choices, default=PlanClass.FIXED
    )
    transmitter_name = models.CharField("transmitter", max_length=200)
    transmitter = models.ForeignKey(
        Transmitter,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="plans",
        verbose_name="transmitter on file",
    )
    tower_name = models.CharField("tower", max_length=200)
    tower = models.ForeignKey(
        Tower,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="plans",
        verbose_name="tower on file",
    )
    latitude = models.FloatField()
    longitude = models.FloatField()
    time_zone = models.CharField(max_length=60, default="UTC")
    start_date = models.DateField("planned start", validators=START_DATES)

    peak_eirp_w = models.FloatField("peak EIRP (W)", **_between(0, 1e7))
    average_eirp_w = models.FloatField("average EIRP (W)", **_between(0, 1e7))
    erp_w = models.FloatField("ERP (W)", **_between(0, 1e7))
    lower_mhz = models.FloatField("lower band edge (MHz)", **_between(1, 1e5))
    upper_mhz = models.FloatField("upper band edge (MHz)", **_between(1, 1e5))
    mobile_lower_mhz = models.FloatField("mobiles' lower band edge (MHz)", **_between(1, 1e5))
    mobile_upper_mhz = models.FloatField("mobiles' upper band edge (MHz)", **_between(1, 1e5))
    mobile_erp_w = models.FloatField("mobiles' ERP (W)", **_between(0, 1e7))
    emissions = models.CharField(max_length=200, blank=True)
    antenna_height_m = models.FloatField("antenna centre height (m)", **_between(0, 1000))
    ground_elevation_m = models.FloatField("ground elevation (m)", **_between(-100, 6200))
    haat_m = models.FloatField("height above average terrain (m)", **_between(-3000, 6200))
    azimuth_pattern = models.TextField("azimuth gain pattern", max_length=5000, blank=True)
    elevation_pattern = models.TextField("elevation gain pattern", max_length=5000, blank=True)
    downtilt_deg = models.FloatField("downtilt (°)", **_between(-90, 90))
    coverage_km = models.FloatField("coverage radius (km)", **_between(0, 1000))
    far_end_latitude = models.FloatField(null=True, blank=True)
    far_end_longitude = models.FloatField(null=True, blank=True)
    flux_increase_db = models.FloatField("rise in ground-level flux (dB)", **_between(-200, 200))

    status = models.CharField(max_length=10, choices=Status.choices, default=Status.DRAFT)
    entered_at = models.DateTimeField(default=timezone.now)
    approved_at = models.DateTimeField(null=True, blank=True)
    approved_by = models.CharField(max_length=300, blank=True)
    started_on = models.DateField(null=True, blank=True, validators=START_DATES)
    flag = models.TextField(blank=True, help_text="Why the start was early.")
    flag_reason = models.TextField("reason for the early start", blank=True)
    flag_reviewed = models.BooleanField(default=False, help_text="A manager has seen the flag.")
    recipients_told_at = models.DateTimeField(
        "recipients told of the cancellation", null=True, blank=True
    )
    unknown_area_ids = models.JSONField(
        default=list, blank=True, help_text="Licenses left undecided at some time since approval."
    )
    gets_reminders = models.BooleanField(default=True)
    last_reminder = models.CharField(max_length=40, blank=True)

    kind = models.CharField(
        max_length=10, choices=[(kind.value, kind.label) for kind in Kind], default=Kind.NEW.value
    )
    earliest_start = models.DateField(null=True, blank=True)
    send_by = models.DateField(
        null=True, blank=True, help_text="The first last day among the outstanding notices."
    )
    unsent = models.PositiveIntegerField(default=0, help_text="Recipients awaiting approval.")
    outstanding = models.PositiveIntegerField(
        default=0, help_text="Recipients whose period has not begun."
    )
    refreshed_on = models.DateField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["licensee", "name_key"],
                name="one_plan_of_a_name",
                violation_error_message="This licensee already has a plan of that name.",
            )
        ]
        indexes = [models.Index(fields=["licensee", "status", "start_date"], name="plan_list")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plan-detail", args=[self.pk])

    def clean(self) -> None:
        for name in ("name", "transmitter_name", "tower_name"):
            setattr(self, name, " ".join(getattr(self, name).split()))
        self.name_key = name_key(self.name)
        if problems := self._position_problems() | self._figure_problems():
            raise ValidationError(problems)

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def needs_approval(self) -> bool:
        return self.unsent > 0 or (self.status == Status.DRAFT and self.earliest_start is None)

    @property
    def site(self) -> Site:
        return Site(**{name: getattr(self, name) for name in SITE_FIELDS})

    @property
    def start_on(self) -> date:
        """The day it went on the air, or else the day it is meant to."""
        return self.started_on or self.start_date

    @property
    def today(self) -> date:
        return self.day_of(timezone.now())

    def day_of(self, instant: datetime) -> date:
        """The calendar date at the tower."""
        return day_in(self.time_zone, instant)

    def _position_problems(self) -> dict[str, str]:
        problems = {}
        for prefix in ("", "far_end_"):
            try:
                check_position(*(getattr(self, prefix + p) for p in ("latitude", "longitude")))
            except BadPosition as refusal:
                problems[prefix + refusal.part] = str(refusal)
        return problems

    def _figure_problems(self) -> dict[str, str]:
        problems = {}
        for lower, upper in BANDS:
            low, high = getattr(self, lower), getattr(self, upper)
            if low is not None and high is not None and high <= low:
                problems[upper] = f"The upper edge must be above the lower edge, {low:g} MHz."
        if self.peak_eirp_w == 0:
            problems["peak_eirp_w"] = "Going off the air needs no plan. Give a power above 0 W."
        elif self.peak_eirp_w and (self.average_eirp_w or 0) > self.peak_eirp_w:
            problems["average_eirp_w"] = "The average EIRP cannot be above the peak."
        if self.service == PlanService.WCS and self.station_class == PlanClass.CONTROL:
            problems["station_class"] = "A WCS station is fixed, base or mobile."
        return problems


class Closure(models.Model):
    """A day on which the FCC is closed, besides the federal holidays."""

    day = models.DateField(
        unique=True,
        validators=START_DATES,
        error_messages={"unique": "That day is already on the list."},
    )
    name = models.CharField("reason", max_length=200)

    class Meta:
        ordering = ["-day"]

    def __str__(self) -> str:
        return f"{self.name} ({self.day})"
