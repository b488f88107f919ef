from pathlib import PurePosixPath
from uuid import uuid4

from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils import timezone


class Versioned(models.Model):
    """A record that two people might edit at once. `core.writes.save` counts its versions."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True


class Event(models.Model):
    """One write: who, when, before and after. It is also how news reaches higher apps."""

    at = models.DateTimeField(default=timezone.now)
    # Not a foreign key, and the name is copied: the record must outlive any change to the user.
    actor_id = models.BigIntegerField(null=True)
    actor_name = models.CharField(max_length=300)
    action = models.CharField(max_length=60)
    topic = models.CharField(max_length=60, help_text="The record whose history shows this.")
    model = models.CharField(max_length=60)
    object_id = models.BigIntegerField()
    summary = models.TextField()
    reason = models.TextField(blank=True)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    private_to = models.BigIntegerField(null=True, help_text="The one licensee that may read it.")
    imported = models.BooleanField(default=False, help_text="Imports are history: no mail follows.")
    pending = models.BooleanField(default=False, help_text="Its handlers have yet to run.")
    failure = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["topic", "id"], name="event_history"),
            models.Index(fields=["id"], name="event_pending", condition=models.Q(pending=True)),
        ]

    def __str__(self) -> str:
        return self.summary

    @property
    def topic_id(self) -> int:
        return int(self.topic.rpartition(":")[2])


class Submission(models.Model):
    """A form that has been saved, so that posting it again leads to the same record."""

    key = models.CharField(max_length=64, primary_key=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)
    next_url = models.TextField()

    def __str__(self) -> str:
        return self.key


class SiteSettings(Versioned):
    """The one row of choices that an administrator makes for the whole install."""

    online_maps = models.BooleanField(
        "street maps and address look-up",
        default=False,
        help_text="Sends map positions to a tile server and addresses to the US Census Bureau.",
    )
    border_km = models.PositiveSmallIntegerField(
        "flag sites this close to a border (km)", default=120, validators=[MaxValueValidator(2000)]
    )
    newcomer_days = models.PositiveSmallIntegerField(
        "FM stations arrive together within (days)",
        default=30,
        validators=[MaxValueValidator(365)],
    )

    class Meta:
        verbose_name = verbose_name_plural = "settings"

    def __str__(self) -> str:
        return "Settings"


class RuleEnd(models.Model):
    """An administrator's record that a rule no longer applies."""

    citation = models.CharField(max_length=20, unique=True)
    ended_on = models.DateField("first day on which it no longer applies")
    source = models.TextField(help_text="The order or notice that ended it.")

    def __str__(self) -> str:
        return f"End of {self.citation}"


def random_path(instance: models.Model, filename: str) -> str:
    """Nothing that a user typed becomes part of a path."""
    name = uuid4().hex
    return str(PurePosixPath(name[:2], name))


class StoredFile(models.Model):
    """An upload. Whatever points at it decides who may read it."""

    content = models.FileField(upload_to=random_path)
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    image_type = models.CharField(
        max_length=20, blank=True, help_text="Set only when the bytes proved to be a picture."
    )

    def __str__(self) -> str:
        return self.name
