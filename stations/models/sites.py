from django.db import models
from django.urls import reverse

from accounts.models import Licensee
from core.models import Versioned


class Tower(Versioned):
    name = models.CharField(max_length=200)
    asr_number = models.CharField("ASR number", max_length=7, blank=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    time_zone = models.CharField(max_length=60, blank=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("tower-detail", args=[self.pk])


class Transmitter(Versioned):
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="transmitters")
    name = models.CharField(max_length=200)
    service = models.CharField(max_length=10, default="WCS")
    station_class = models.CharField(max_length=10, default="fixed")
    tower = models.ForeignKey(Tower, models.PROTECT, related_name="transmitters")
    latitude = models.FloatField()
    longitude = models.FloatField()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("transmitter-detail", args=[self.pk])


class PowerChange(models.Model):
    transmitter = models.ForeignKey(Transmitter, models.CASCADE, related_name="power_changes")
    effective_date = models.DateField(null=True, blank=True)
    watts = models.FloatField()
    event = models.CharField(max_length=20, blank=True)

    def __str__(self) -> str:
        return f"{self.watts:g} W from {self.effective_date}"
