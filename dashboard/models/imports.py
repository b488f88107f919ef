import uuid
from functools import cached_property
from pathlib import Path

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.models import Versioned
from core.tables import Report


def uploads_folder() -> Path:
    """Apart from the stored files, so that no backup keeps a file that is meant to go."""
    return Path(settings.RFDOCKET_HOME) / "uploads"


class Upload(Versioned):
    """A file on its way in. Only the user who sent it can see it."""

    class State(models.TextChoices):
        CHECKING = "checking", "Being checked"
        REFUSED = "refused", "Has problems"
        READY = "ready", "Ready to import"
        IMPORTING = "importing", "Being imported"
        IMPORTED = "imported", "Imported"
        STOPPED = "stopped", "Stopped"

    BUSY = (State.CHECKING, State.IMPORTING)

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField(help_text="In bytes.")
    key = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    options = models.JSONField(default=dict)
    sheet = models.CharField(max_length=255, blank=True)
    encoding = models.CharField(max_length=40, blank=True)
    columns = models.JSONField(default=dict)
    stored_report = models.JSONField(default=dict)
    claimed_at = models.DateTimeField(null=True, help_text="When a worker took the waiting run.")
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("upload-detail", args=[self.pk])

    @property
    def folder(self) -> Path:
        return uploads_folder() / str(self.key)

    @property
    def path(self) -> Path:
        return self.folder / "content"

    @property
    def progress_path(self) -> Path:
        return self.folder / f"progress-{self.version}"

    @property
    def is_busy(self) -> bool:
        return self.state in self.BUSY

    @cached_property
    def report(self) -> Report | None:
        return Report.from_dict(self.stored_report) if self.stored_report else None
