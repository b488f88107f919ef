import django.core.serializers.json
import django.core.validators
import django.utils.timezone
from django.db import migrations, models

import core.models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="RuleEnd",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("citation", models.CharField(max_length=20, unique=True)),
                (
                    "ended_on",
                    models.DateField(verbose_name="first day on which it no longer applies"),
                ),
                ("source", models.TextField(help_text="The order or notice that ended it.")),
            ],
        ),
        migrations.CreateModel(
            name="SiteSettings",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "online_maps",
                    models.BooleanField(
                        default=False,
                        help_text="Sends map positions to a tile server and addresses to the US Census Bureau.",
                        verbose_name="street maps and address look-up",
                    ),
                ),
                (
                    "border_km",
                    models.PositiveSmallIntegerField(
                        default=120,
                        validators=[django.core.validators.MaxValueValidator(2000)],
                        verbose_name="flag sites this close to a border (km)",
                    ),
                ),
                (
                    "newcomer_days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="FM stations arrive together within (days)",
                    ),
                ),
            ],
            options={
                "verbose_name": "settings",
                "verbose_name_plural": "settings",
            },
        ),
        migrations.CreateModel(
            name="StoredFile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.FileField(upload_to=core.models.random_path)),
                ("name", models.CharField(max_length=255)),
                ("size", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "image_type",
                    models.CharField(
                        blank=True,
                        help_text="Set only when the bytes proved to be a picture.",
                        max_length=20,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("next_url", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor_id", models.BigIntegerField(null=True)),
                ("actor_name", models.CharField(max_length=300)),
                ("action", models.CharField(max_length=60)),
                (
                    "topic",
                    models.CharField(
                        help_text="The record whose history shows this.", max_length=60
                    ),
                ),
                ("model", models.CharField(max_length=60)),
                ("object_id", models.BigIntegerField()),
                ("summary", models.TextField()),
                ("reason", models.TextField(blank=True)),
                (
                    "before",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
                (
                    "after",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
                (
                    "private_to",
                    models.BigIntegerField(
                        help_text="The one licensee that may read it.", null=True
                    ),
                ),
                (
                    "imported",
                    models.BooleanField(
                        default=False, help_text="Imports are history: no mail follows."
                    ),
                ),
                (
                    "pending",
                    models.BooleanField(default=False, help_text="Its handlers have yet to run."),
                ),
                ("failure", models.TextField(blank=True)),
            ],
            options={
                "indexes": [
                    models.Index(fields=["topic", "id"], name="event_history"),
                    models.Index(
                        condition=models.Q(("pending", True)), fields=["id"], name="event_pending"
                    ),
                ],
            },
        ),
    ]
