"""The stations that site checks protect: TV transmitters and aeronautical telemetry receivers."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from core.models import Versioned
from core.values import BadPosition, check_position
from rulebook.site_checks.tv_exposure import PROTECTED_CHANNELS

_CHANNELS = f"Only channels {PROTECTED_CHANNELS[0]} to {PROTECTED_CHANNELS[-1]} are protected."


class Place(Versioned):
    latitude = models.FloatField()
    longitude = models.FloatField()

    class Meta:
        abstract = True

    def clean(self) -> None:
        try:
            check_position(self.latitude, self.longitude)
        except BadPosition as fault:
            raise ValidationError({fault.part: str(fault)}) from None


class TvStation(Place):
    call_sign = models.CharField(max_length=20)
    channel = models.PositiveSmallIntegerField(
        validators=[
            MinValueValidator(PROTECTED_CHANNELS[0], _CHANNELS),
            MaxValueValidator(PROTECTED_CHANNELS[-1], _CHANNELS),
        ]
    )
    digital = models.BooleanField("digital (DTV)", default=False)
    community = models.CharField(max_length=200, blank=True)
    licensee = models.CharField(max_length=200, blank=True)
    facility_id = models.PositiveIntegerField("FCC facility number", null=True, blank=True)
    fcc_service = models.CharField("FCC service code", max_length=2, blank=True)

    class Meta:
        verbose_name = "TV station"

    def __str__(self) -> str:
        return self.call_sign

    def get_absolute_url(self) -> str:
        return reverse("tv-station-detail", args=[self.pk])


class TelemetryReceiver(Place):
    name = models.CharField(max_length=200, unique=True)
    antenna_height_m = models.FloatField(
        "antenna height (m)", validators=[MinValueValidator(0), MaxValueValidator(1000)]
    )
    ground_elevation_m = models.FloatField(
        "ground elevation (m)",
        null=True,
        blank=True,
        validators=[MinValueValidator(-100), MaxValueValidator(6200)],
    )
    contact = models.TextField("who to agree with", max_length=2000, blank=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("telemetry-detail", args=[self.pk])
