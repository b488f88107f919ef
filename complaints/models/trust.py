from django.db import models
from django.utils import timezone

from accounts.models import Licensee


class Trust(models.Model):
    """A receiver's word on whether another licensee gets its complainants' personal details.

    With no such row, it depends on who entered the transmitter: see `complaints.selectors.trust`.
    """

    receiver = models.ForeignKey(Licensee, models.CASCADE, related_name="+", db_index=False)
    licensee = models.ForeignKey(Licensee, models.CASCADE, related_name="+")
    granted = models.BooleanField("trusted with personal details")
    decided_by = models.CharField(max_length=300)
    decided_at = models.DateTimeField(default=timezone.now)

    UNAUDITED = ("decided_by", "decided_at")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["receiver", "licensee"], name="one_trust_for_a_pair"),
        ]

    def __str__(self) -> str:
        return f"Trust of {self.receiver} in {self.licensee}"
