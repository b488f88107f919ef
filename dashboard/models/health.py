from django.db import models


class Heartbeat(models.Model):
    """When a step of the sweep last ran, and how it ended."""

    step = models.CharField(max_length=60, primary_key=True)
    at = models.DateTimeField()
    failure = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.step
