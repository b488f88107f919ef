"""The part of a balance that a licensee has yet to accept. All the rest of the ledger is agreed."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from django.db import models
from django.utils import timezone

from accounts.models import Licensee
from complaints.models.cases import Complaint
from complaints.models.costs import ZERO, Cost, Payment


class Acceptance(models.TextChoices):
    PENDING = "pending", "Pending"
    ACCEPTED = "accepted", "Accepted"
    CANCELED = "canceled", "Canceled"


class PendingChange(models.Model):
    """What one action did, on one case or payment, to a licensee that did not cause it."""

    # The two sides read these on the statement. A case's history is for all of its parties.
    UNAUDITED = ("dispute", "reply")
    # Set for a reader that may have them: see `complaints.selectors.pending.with_costs`.
    cost_descriptions: Sequence[str] = ()

    licensee = models.ForeignKey(
        Licensee, models.PROTECT, related_name="+", help_text="It loses by this, and must accept."
    )
    other = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    complaint = models.ForeignKey(
        Complaint, models.PROTECT, null=True, blank=True, related_name="pending_changes"
    )
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, blank=True, related_name="+")
    amount = models.DecimalField(max_digits=16, decimal_places=2, help_text="The sum of its parts.")
    at = models.DateTimeField(default=timezone.now)
    caused_by = models.TextField()
    why = models.TextField(help_text="In our own words, so it holds no personal details.")

    state = models.CharField(max_length=10, choices=Acceptance.choices, default=Acceptance.PENDING)
    answered_by = models.CharField(max_length=300, blank=True)
    answered_at = models.DateTimeField(null=True, blank=True)
    dispute = models.TextField(blank=True, max_length=5000)
    reply = models.TextField("reply to the dispute", blank=True, max_length=5000)

    removed = models.DecimalField(
        max_digits=16,
        decimal_places=2,
        default=ZERO,
        help_text="How much of its claim `other` has lost by another's act, and has not yet seen.",
    )
    removed_by = models.TextField(blank=True, help_text="Who did that, and how.")

    class Meta:
        indexes = [
            models.Index(
                fields=["licensee", "other"],
                name="change_pending",
                condition=models.Q(state="pending"),
            ),
            models.Index(
                fields=["other"], name="change_removed", condition=models.Q(removed__gt=0)
            ),
        ]

    def __str__(self) -> str:
        return self.why

    def held(self) -> dict[int | None, Decimal]:
        """Its amount by the id of the cost, or by None for a payment."""
        held: dict[int | None, Decimal] = defaultdict(Decimal)
        for part in self.parts.all():
            held[part.cost_id] += part.amount
        return held

    @property
    def awaits_reply(self) -> bool:
        return bool(self.dispute) and not self.reply


class PendingPart(models.Model):
    """A ledger entry's or payment's part in a change. Its date keeps past statements right."""

    change = models.ForeignKey(PendingChange, models.CASCADE, related_name="parts")
    cost = models.ForeignKey(Cost, models.PROTECT, null=True, blank=True, related_name="+")
    amount = models.DecimalField(
        max_digits=14, decimal_places=2, help_text="Positive when the change's licensee loses."
    )
    dated = models.DateField()

    def __str__(self) -> str:
        return f"{self.amount} on {self.dated}"
