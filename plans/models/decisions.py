"""What people decide where the records cannot: only these clear a doubt."""

from django.db import models
from django.utils import timezone

from accounts.models import Licensee
from notifications.models import Incoming
from plans.models.notices import Notice
from plans.models.plans import Plan

CALL_SIGNS_NAMED = 10


class Attestation(models.Model):
    """A manager's word that there is nobody to notify, or that some licenses are out of reach."""

    UNAUDITED = ("area_ids", "call_signs")

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    citation = models.CharField("rule", max_length=20)
    is_about_areas = models.BooleanField(default=False)
    area_ids = models.JSONField(default=list, blank=True, help_text="Licenses of unknown area.")
    call_signs = models.JSONField(default=list, blank=True)
    reason = models.TextField(max_length=5000)
    made_at = models.DateTimeField(default=timezone.now)
    made_by = models.CharField(max_length=300)

    def __str__(self) -> str:
        if self.is_about_areas:
            return f"These licenses of unknown area are out of reach: {', '.join(self.call_signs)}."
        return f"There is nobody to notify under {self.citation}."

    @property
    def brief(self) -> str:
        if len(self.call_signs) > CALL_SIGNS_NAMED:
            return f"{len(self.call_signs):,} licenses of unknown area are out of reach."
        return str(self)


class AttestedPlan(models.Model):
    """One plan that an attestation covers. It ends for that plan alone, and stays on record."""

    attestation = models.ForeignKey(Attestation, models.CASCADE, related_name="plans")
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="attestations")
    ended_at = models.DateTimeField(null=True, blank=True)
    ended_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        verbose_name = "attestation"

    def __str__(self) -> str:
        return str(self.attestation)

    @property
    def is_superseded(self) -> bool:
        """It says that there is nobody, and now there is somebody."""
        rule = self.plan.obligations.filter(citation=self.attestation.citation, recipients__gt=0)
        return not self.attestation.is_about_areas and rule.exists()


class Meaning(models.TextChoices):
    RECEIPT = "receipt", "The recipient has the notice"
    UNDELIVERED = "undelivered", "The notice did not reach the recipient"
    NEITHER = "neither", "It shows neither"


class AnswerReview(models.Model):
    """What staff found that a reply or a doubtful report says about one notice."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="reviews")
    incoming = models.ForeignKey(Incoming, models.PROTECT, related_name="reviews")
    meaning = models.CharField(max_length=15, choices=Meaning.choices)
    note = models.TextField(max_length=5000, blank=True)
    reviewed_at = models.DateTimeField(default=timezone.now)
    reviewed_by = models.CharField(max_length=300)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["notice", "incoming"], name="one_review_of_an_answer")
        ]

    def __str__(self) -> str:
        return self.get_meaning_display()
