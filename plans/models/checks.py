"""What people add to a plan's site checks. The checks themselves are worked out when read."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from core.models import StoredFile
from plans.models.plans import Plan
from rulebook.site_checks.facts import Evidence, EvidenceKind


class CheckEvidence(models.Model):
    """Never edited or deleted: a mistake is withdrawn, and stays on record."""

    UNAUDITED = ("basis",)

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="check_evidence")
    check_key = models.CharField(max_length=40)
    citation = models.CharField(max_length=20)
    subject = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=[(k.value, k.label) for k in EvidenceKind])
    basis = models.JSONField(help_text="The facts that it was given for.")
    given_by = models.CharField(max_length=200)
    given_on = models.DateField()
    field_strength_dbu = models.FloatField(
        "field strength (dBµV/m)",
        null=True,
        blank=True,
        validators=[MinValueValidator(-100), MaxValueValidator(200)],
    )
    note = models.TextField(max_length=5000, blank=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, blank=True, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)
    recorded_by = models.CharField(max_length=300)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        verbose_name = verbose_name_plural = "site check evidence"

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for {self.subject} ({self.citation})"

    def clean(self) -> None:
        if self.kind != EvidenceKind.FIELD_STRENGTH and self.field_strength_dbu is not None:
            raise ValidationError({"field_strength_dbu": "Record a field strength by itself."})
        if self.given_on and self.given_on > self.plan.today:
            raise ValidationError({"given_on": "This date has not come yet."})

    def as_fact(self) -> Evidence:
        kind = EvidenceKind(self.kind)
        return Evidence(self.pk, self.check_key, kind, self.basis, self.field_strength_dbu)
