"""The dates that a licensee sets itself on a case. They come from no rule, and are private."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee
from complaints.models.cases import Complaint


class TargetKind(models.TextChoices):
    RESPONSE = "response", "First response"
    REPAIR = "repair", "Repair"


class TargetState(models.TextChoices):
    OPEN = "open", "Open"
    MET = "met", "Met"
    NOT_NEEDED = "not_needed", "Not needed"


class Target(models.Model):
    UNAUDITED = ("remind_on",)

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="targets", db_index=False)
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+", db_index=False)
    kind = models.CharField(max_length=10, choices=TargetKind.choices)
    counted_from = models.DateField()
    first_due_on = models.DateField("first due on", help_text="Before any extension.")
    due_on = models.DateField("due on")
    state = models.CharField(max_length=10, choices=TargetState.choices)
    met_on = models.DateField(null=True, blank=True)
    remind_on = models.DateField(null=True, blank=True, help_text="The next reminder, if any.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["complaint", "licensee", "kind"], name="one_target_of_a_kind"
            ),
        ]
        indexes = [
            models.Index(fields=["licensee", "state", "due_on", "id"], name="target_due"),
            models.Index(
                fields=["remind_on"],
                name="target_to_remind",
                condition=models.Q(remind_on__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.complaint}: {self.get_kind_display().lower()}"

    def get_absolute_url(self) -> str:
        return f"{reverse('complaint-detail', args=[self.complaint_id])}#targets"

    @property
    def is_open(self) -> bool:
        return self.state == TargetState.OPEN

    @property
    def today(self) -> date:
        return self.licensee.today

    @property
    def days_left(self) -> int:
        """Negative once it is late. The count stops on the day it is met."""
        return (self.due_on - (self.met_on or self.today)).days

    @property
    def standing(self) -> str:
        left = self.days_left
        days = f"{abs(left):,} day{'' if abs(left) == 1 else 's'}"
        if self.state == TargetState.MET and left < 0:
            return f"Met {days} late"
        if not self.is_open:
            return self.get_state_display()
        if left < 0:
            return f"{days} overdue"
        return {0: "Due today", 1: "Due tomorrow"}.get(left, f"Due in {days}")

    @property
    def tone(self) -> str:
        if self.is_open:
            return "bad" if self.days_left < 0 else "warn" if self.days_left <= 1 else "info"
        return "good" if self.met_on and self.days_left >= 0 else "plain"


class Extension(models.Model):
    target = models.ForeignKey(Target, models.CASCADE, related_name="extensions")
    old_due_on = models.DateField()
    due_on = models.DateField()
    reason = models.TextField(max_length=5000)
    author_name = models.CharField(max_length=300)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Extension of {self.target}"
