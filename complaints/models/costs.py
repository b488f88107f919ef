"""What remedies cost, who bears it, and what licensees have paid each other."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Licensee
from complaints.models.cases import Complaint
from rulebook.shares import Method
from stations.models.sites import Tower

CENT = Decimal("0.01")
ZERO = Decimal("0.00")


class SplitMethod(models.TextChoices):
    EQUAL = Method.EQUAL.value, "Equally"
    PERCENTAGES = Method.PERCENTAGES.value, "By fixed percentages"
    FLUX = Method.FLUX.value, "By each licensee's flux at the receiver"


class SharingAgreement(models.Model):
    """How a tower's licensees split the cases received from a day on, until the next agreement."""

    tower = models.ForeignKey(Tower, models.PROTECT, related_name="+", db_index=False)
    effective_from = models.DateField("applies to complaints received from")
    method = models.CharField("costs are split", max_length=20, choices=SplitMethod.choices)
    note = models.TextField(blank=True, max_length=2000)
    parties = models.ManyToManyField(
        Licensee, related_name="+", blank=True, help_text="Only they can read or end it."
    )

    class Meta:
        verbose_name = "sharing agreement"
        constraints = [
            models.UniqueConstraint(
                fields=["tower", "effective_from"],
                name="one_agreement_from_a_day",
                violation_error_message="This tower already has an agreement from that day.",
            ),
        ]

    def __str__(self) -> str:
        return f"Agreement for {self.tower}"

    def get_absolute_url(self) -> str:
        return reverse("tower-agreements", args=[self.tower_id])


class AgreedPercentage(models.Model):
    agreement = models.ForeignKey(SharingAgreement, models.CASCADE, related_name="percentages")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    percent = models.DecimalField(
        max_digits=5, decimal_places=2, validators=[MinValueValidator(0), MaxValueValidator(100)]
    )

    def __str__(self) -> str:
        return f"{self.licensee} {self.percent.normalize():f}%"


class Cost(models.Model):
    """Money spent on a case. Only a licensee can bear it.

    What the complainant spent has no `paid_by` until a licensee refunds it. A mistake is voided,
    never edited.
    """

    complaint = models.ForeignKey(Complaint, models.PROTECT, related_name="costs")
    description = models.CharField("what it was for", max_length=200)
    amount = models.DecimalField(
        max_digits=12, decimal_places=2, validators=[MinValueValidator(CENT)]
    )
    spent_on = models.DateField()
    spent_by_complainant = models.BooleanField(default=False)
    paid_by = models.ForeignKey(Licensee, models.PROTECT, null=True, blank=True, related_name="+")
    refunded_on = models.DateField(null=True, blank=True)
    imported = models.BooleanField(default=False)
    voided = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="a_licensee_pays_or_a_refund_is_due",
                condition=models.Q(paid_by__isnull=False) | models.Q(spent_by_complainant=True),
            ),
        ]

    def __str__(self) -> str:
        return self.description

    @property
    def awaits_refund(self) -> bool:
        return self.paid_by_id is None and not self.voided


class LedgerEntry(models.Model):
    """A licensee's share of a cost, or a change to it. Entries are only ever added."""

    cost = models.ForeignKey(Cost, models.PROTECT, related_name="entries")
    complaint = models.ForeignKey(Complaint, models.PROTECT, related_name="ledger")
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+", db_index=False)
    # Empty where nobody is billed: the licensee paid this cost itself, or has not yet been told of
    # the case.
    owed_to = models.ForeignKey(
        Licensee, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    amount = models.DecimalField(max_digits=12, decimal_places=2)
    dated = models.DateField()
    posted_at = models.DateTimeField(default=timezone.now)
    adjusts = models.TextField(blank=True, help_text="Why, if this adjusts the first split.")

    class Meta:
        verbose_name_plural = "ledger entries"
        indexes = [
            models.Index(
                fields=["licensee", "owed_to", "dated"],
                name="ledger_debts",
                condition=models.Q(owed_to__isnull=False),
            ),
            models.Index(
                fields=["owed_to", "licensee", "dated"],
                name="ledger_claims",
                condition=models.Q(owed_to__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.licensee}: {self.amount}"


class Payment(models.Model):
    """Money that passed between two licensees. A mistake is undone by its negative."""

    payer = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    payee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    amount = models.DecimalField(max_digits=12, decimal_places=2)
    paid_on = models.DateField()
    reference = models.CharField(max_length=200, blank=True)
    recorded_by = models.CharField(max_length=300)
    reverses = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="reversal"
    )

    def __str__(self) -> str:
        return f"Payment from {self.payer} to {self.payee}"


class SentStatement(models.Model):
    """A statement that went to the other licensee. Its message holds the PDF as it was sent."""

    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+", db_index=False)
    other = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    number = models.PositiveIntegerField(help_text="Counted for each licensee that sends them.")
    first = models.DateField()
    last = models.DateField()
    agreed = models.DecimalField(max_digits=16, decimal_places=2)
    pending = models.DecimalField(max_digits=16, decimal_places=2)
    addressee = models.CharField(max_length=200)
    email = models.EmailField("e-mail")
    how_to_pay = models.TextField(blank=True, max_length=2000)
    sent_by = models.CharField(max_length=300)
    sent_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["licensee", "number"], name="one_statement_a_number"),
        ]

    def __str__(self) -> str:
        return f"S-{self.number:04}"


class Answer(models.TextChoices):
    ACCEPTED = "accepted", "Accepted"
    DISPUTED = "disputed", "Disputed"


class Invitation(models.TextChoices):
    SENT = "sent", "Invited"
    JOINED = "joined", "Joined"
    DECLINED = "declined", "Declined"


class Standing(models.Model):
    """Where a licensee stands on a case: its answer to an invitation, and to its share."""

    complaint = models.ForeignKey(
        Complaint, models.CASCADE, related_name="standings", db_index=False
    )
    licensee = models.ForeignKey(Licensee, models.PROTECT, related_name="+")
    invitation = models.CharField(max_length=10, choices=Invitation.choices, blank=True)
    answer = models.CharField(max_length=10, choices=Answer.choices, blank=True)
    amount = models.DecimalField(
        "share answered", max_digits=14, decimal_places=2, null=True, blank=True
    )
    comment = models.TextField(blank=True, max_length=5000)
    answered_by = models.CharField(max_length=300, blank=True)
    answered_at = models.DateTimeField(null=True, blank=True)
    reply = models.TextField("reply to the dispute", blank=True, max_length=5000)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["complaint", "licensee"], name="one_standing_in_a_case"
            ),
        ]
        indexes = [
            models.Index(
                fields=["complaint"],
                name="standing_disputed",
                condition=models.Q(answer="disputed", reply=""),
            ),
        ]

    def __str__(self) -> str:
        return str(self.licensee)

    @property
    def awaits_reply(self) -> bool:
        return self.answer == Answer.DISPUTED and not self.reply
