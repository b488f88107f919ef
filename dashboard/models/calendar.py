from django.conf import settings
from django.db import models


class DigestDay(models.Model):
    """The latest of a user's own calendar days whose digest has been seen to."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="+"
    )
    day = models.DateField()

    def __str__(self) -> str:
        return str(self.day)
