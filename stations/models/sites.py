"""Towers, the transmitters on them, and each transmitter's dated power."""

import re
from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee
from core.models import Versioned
from core.text import name_key
from core.values import BadPosition, BadValue, check_position, squeeze
from rulebook.facts import PowerStep, Station
from rulebook.phrases import spell_date
from stations import radio
from stations.patterns import checked_pattern
from stations.time_zones import time_zone_at, today_in

# Records of one tower differ by seconds of arc, so a transmitter may stand this far from it.
SAME_TOWER_M = 1000.0
MOST_WATTS = 1e7
FIRST_DAY, LAST_DAY = date(1900, 1, 1), date(2099, 12, 31)
_ASR_NUMBER = re.compile(r"(?:ASRN?\W*)?([0-9]{7})", re.IGNORECASE)


def asr_number_in(name: str) -> str:
    """The number, if a tower's name is no more than its FCC registration."""
    found = _ASR_NUMBER.fullmatch(name)
    return found[1] if found else ""


def tower_label(name: str) -> str:
    return f"ASR {name}" if len(name) == 7 and name.isdigit() else name


class NamedPlace(Versioned):
    name = models.CharField(max_length=200)
    name_key = models.CharField(max_length=400, editable=False, blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()

    class Meta:
        abstract = True

    def clean(self) -> None:
        self.name = squeeze(self.name)
        self.name_key = name_key(self.name)
        if not self.name:
            raise ValidationError({"name": "Give it a name."})
        if self.latitude is None and self.longitude is None:
            raise ValidationError({"latitude": "Give its position."})
        try:
            check_position(self.latitude, self.longitude)
        except BadPosition as refusal:
            raise ValidationError({refusal.part: str(refusal)}) from None

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude


class Tower(NamedPlace):
    """A shared fact with no owner. Far-apart towers may have the same name."""

    UNAUDITED = ("name_key",)

    asr_number = models.CharField(
        "ASR number",
        max_length=7,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{7}\Z", "An ASR number has seven digits.")],
        help_text="Its number in the FCC's Antenna Structure Registration, if it has one.",
    )
    time_zone = models.CharField(max_length=60, blank=True, editable=False)
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, editable=False, related_name="absorbed"
    )
    is_withdrawn = models.BooleanField(
        default=False,
        editable=False,
        help_text="Removed, but kept for records that the remover could not see. "
        "Only those who see a transmitter on it see it.",
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["asr_number"],
                condition=~models.Q(asr_number=""),
                name="one_tower_for_an_asr_number",
                violation_error_message="A tower with that ASR number is already on file.",
            )
        ]
        indexes = [
            models.Index(fields=["name_key", "id"], name="tower_name"),
            models.Index(fields=["latitude", "longitude"], name="tower_position"),
        ]

    def __str__(self) -> str:
        return tower_label(self.name)

    def get_absolute_url(self) -> str:
        return reverse("tower-detail", args=[self.pk])

    def clean(self) -> None:
        super().clean()
        # The survivor of a merge takes over the number, and a withdrawn tower gives it up.
        named = "" if self.merged_into_id or self.is_withdrawn else asr_number_in(self.name)
        if named and self.asr_number not in ("", named):
            raise ValidationError({"asr_number": f"The tower's name says that it is ASR {named}."})
        self.asr_number = self.asr_number or named
        self.time_zone = time_zone_at(self.latitude, self.longitude)

    def answers_to(self, name: str) -> bool:
        if name_key(name) == self.name_key or "" != self.asr_number == asr_number_in(name):
            return True
        return bool(self.pk) and any(old.name_key == name_key(name) for old in self.absorbed.all())

    @property
    def today(self) -> date:
        return today_in(self.time_zone)


class Transmitter(NamedPlace):
    """It never changes place: a move ends it and starts another, which takes over its name."""

    UNAUDITED = ("name_key", "shared_from", "entered_at")

    licensee = models.ForeignKey(
        Licensee, models.PROTECT, related_name="transmitters", db_index=False
    )
    service = models.CharField(
        max_length=10, choices=radio.SERVICE_CHOICES, default=radio.DEFAULT_SERVICE
    )
    station_class = models.CharField(
        max_length=10, choices=radio.CLASS_CHOICES, default=radio.DEFAULT_CLASS
    )
    tower = models.ForeignKey(Tower, models.PROTECT, related_name="transmitters")
    frequency_mhz = models.FloatField(
        "frequency (MHz)",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(100_000)],
    )
    facility_id = models.CharField(
        "FCC facility ID",
        max_length=9,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]+\Z", "A facility ID has only digits.")],
    )
    directional = models.BooleanField("directional antenna", default=False)
    pattern = models.JSONField("antenna pattern", default=list, blank=True)
    ended_on = models.DateField("moved on", null=True, blank=True, editable=False)
    moved_to = models.OneToOneField(
        "self", models.SET_NULL, null=True, blank=True, editable=False, related_name="moved_from"
    )
    entered_at = models.DateTimeField(default=timezone.now, editable=False)
    # Midnight at the tower on its first day on the air. Until then only its licensee sees it.
    shared_from = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["licensee", "name_key"],
                name="one_transmitter_of_a_name",
                violation_error_message="This licensee already has a transmitter of that name.",
            )
        ]
        indexes = [
            models.Index(fields=["name_key", "id"], name="transmitter_name"),
            models.Index(fields=["service", "latitude", "longitude"], name="transmitter_position"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("transmitter-detail", args=[self.pk])

    def clean(self) -> None:
        super().clean()
        if self.service not in radio.SERVICES:
            return
        service = self.radio
        if self.station_class not in (service.station_classes or [radio.DEFAULT_CLASS]):
            choices = ", ".join(service.station_classes or [radio.DEFAULT_CLASS])
            raise ValidationError({"station_class": f"In {service.label} this can be: {choices}."})
        if (self.pattern or self.directional) and not service.allows_pattern:
            field = "pattern" if self.pattern else "directional"
            raise ValidationError({field: f"Antenna patterns are not used in {service.label}."})
        try:
            self.pattern = checked_pattern(self.pattern or ())
        except BadValue as refusal:
            raise ValidationError({"pattern": str(refusal)}) from None
        self.directional = self.directional or bool(self.pattern)

    @property
    def radio(self) -> radio.RadioService:
        return radio.SERVICES[self.service]

    @property
    def is_shared(self) -> bool:
        return self.shared_from is not None and self.shared_from <= timezone.now()

    def as_station(self, history: Iterable["PowerChange"] | None = None) -> Station:
        """The rulebook's view of it. For many at once, see `stations.selectors.network`."""
        changes = self.power_changes.all() if history is None else history
        return Station(
            self.pk,
            self.name,
            self.licensee_id,
            self.licensee.name,
            self.tower_id,
            str(self.tower),
            self.service,
            self.station_class,
            self.latitude,
            self.longitude,
            tuple(PowerStep(c.effective_date, c.watts, c.event) for c in changes),
            self.directional,
            tuple(map(tuple, self.pattern)),
        )


class Source(models.TextChoices):
    ENTERED = "entered", "Entered by hand"
    HISTORY = "history", "Entered as history"
    IMPORT = "import", "Imported"
    PLAN = "plan", "From a plan"
    STOP = "stop", "Stopped for interference"


class PowerChange(Versioned):
    """The power from a day onwards. Only a transmitter's first may have no date."""

    # These are its licensee's own business, while its audit trail is read by everyone.
    PRIVATE = ("source", "plan_name", "flag_reason", "flag_reviewed")
    UNAUDITED = (*PRIVATE, "window_ends_on", "reminded_of")

    transmitter = models.ForeignKey(
        Transmitter, models.CASCADE, related_name="power_changes", db_index=False
    )
    effective_date = models.DateField(
        null=True,
        blank=True,
        validators=[MinValueValidator(FIRST_DAY), MaxValueValidator(LAST_DAY)],
    )
    watts = models.FloatField("power (W)")
    event = models.CharField(max_length=20, blank=True, choices=radio.EVENT_CHOICES)
    source = models.CharField(max_length=10, choices=Source.choices, default=Source.ENTERED)
    plan_name = models.CharField(max_length=200, blank=True)
    flag_reason = models.TextField(
        blank=True, max_length=5000, help_text="Why it went ahead without due notice."
    )
    flag_reviewed = models.BooleanField(default=False)
    # The last day of the window that it opens, unless a later one carries on or power ends first.
    window_ends_on = models.DateField(null=True, blank=True, editable=False)
    # The last day that a reminder has named. A corrected date gets another.
    reminded_of = models.DateField(null=True, blank=True, editable=False)

    class Meta:
        ordering = [models.F("effective_date").asc(nulls_first=True), "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["transmitter", "effective_date"],
                name="one_power_a_day",
                violation_error_message="Its history already has an entry for that day.",
            )
        ]
        indexes = [
            models.Index(
                fields=["window_ends_on"],
                name="power_window_end",
                condition=models.Q(window_ends_on__isnull=False),
            ),
            models.Index(
                fields=["transmitter"], name="power_flagged", condition=~models.Q(flag_reason="")
            ),
            models.Index(
                fields=["transmitter"],
                name="power_undated",
                condition=models.Q(effective_date=None),
            ),
        ]

    def __str__(self) -> str:
        since = spell_date(self.effective_date) if self.effective_date else "an unknown date"
        return f"{self.transmitter.radio.spell(self.watts)} from {since}"

    def get_absolute_url(self) -> str:
        return reverse("transmitter-detail", args=[self.transmitter_id])

    @property
    def day(self) -> date:
        """Its place in the order of the history."""
        return self.effective_date or date.min

    @property
    def is_to_come(self) -> bool:
        return self.day > self.transmitter.tower.today

    @property
    def private_to(self) -> int | None:
        """A change that is yet to come is a plan, which only its licensee may know of."""
        return self.transmitter.licensee_id if self.is_to_come else None


class Stop(models.Model):
    """Keeps a transmitter off the air from a day, until the case that stopped it lifts this."""

    transmitter = models.ForeignKey(Transmitter, models.PROTECT, related_name="stops")
    topic = models.CharField("case", max_length=60)
    stopped_on = models.DateField()

    class Meta:
        verbose_name_plural = "stops for interference"
        constraints = [
            models.UniqueConstraint(
                fields=["transmitter", "topic"],
                name="one_stop_for_a_case",
                violation_error_message="This case has already stopped that transmitter.",
            )
        ]

    def __str__(self) -> str:
        return f"Stopped for interference on {spell_date(self.stopped_on)}"
