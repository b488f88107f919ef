import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import accounts.choices


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "email",
                    models.EmailField(
                        error_messages={"unique": "That address already has an account."},
                        max_length=254,
                        unique=True,
                        verbose_name="e-mail",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "role",
                    models.CharField(
                        choices=[("viewer", "Viewer"), ("staff", "Staff"), ("manager", "Manager")],
                        default="staff",
                        max_length=10,
                    ),
                ),
                (
                    "is_admin",
                    models.BooleanField(
                        default=False, verbose_name="administrator of this install"
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
                (
                    "time_zone",
                    models.CharField(
                        blank=True, max_length=60, validators=[accounts.choices.check_time_zone]
                    ),
                ),
                (
                    "wants_digest",
                    models.BooleanField(default=True, verbose_name="daily digest by e-mail"),
                ),
                ("session_epoch", models.PositiveIntegerField(default=0, editable=False)),
            ],
            options={
                "ordering": ["name", "email"],
            },
        ),
        migrations.CreateModel(
            name="Licensee",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200)),
                (
                    "name_key",
                    models.CharField(
                        blank=True,
                        editable=False,
                        error_messages={"unique": "A licensee of that name is already on file."},
                        max_length=400,
                        unique=True,
                    ),
                ),
                (
                    "frn",
                    models.CharField(
                        blank=True, max_length=10, verbose_name="FCC registration number"
                    ),
                ),
                (
                    "services",
                    models.JSONField(
                        blank=True,
                        default=list,
                        help_text="Its radio services, such as WCS. None means any.",
                        validators=[accounts.choices.check_services],
                        verbose_name="radio services",
                    ),
                ),
                ("postal_address", models.TextField(blank=True, help_text="For the letterhead.")),
                ("phone", models.CharField(blank=True, max_length=40)),
                (
                    "time_zone",
                    models.CharField(
                        blank=True, max_length=60, validators=[accounts.choices.check_time_zone]
                    ),
                ),
                (
                    "voluntary_policy",
                    models.BooleanField(
                        default=False,
                        help_text="Remedy complaints that would be owed but for the rule's two cut-off dates.",
                    ),
                ),
                (
                    "response_target_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=2,
                        help_text="Calendar days from receipt. Leave it empty for no target.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="respond within (days)",
                    ),
                ),
                (
                    "repair_target_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=14,
                        help_text="Calendar days from receipt. Leave it empty for no target.",
                        null=True,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="repair within (days)",
                    ),
                ),
            ],
            options={
                "ordering": ["name_key"],
            },
        ),
        migrations.CreateModel(
            name="Link",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("purpose", models.CharField(max_length=40)),
                ("topic", models.CharField(db_index=True, max_length=60)),
                ("holder", models.CharField(blank=True, max_length=60)),
                ("nonce", models.CharField(max_length=32)),
                ("issued_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("expires_at", models.DateTimeField(null=True)),
                ("revoked_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="RequestCount",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("count", models.PositiveIntegerField(default=0)),
                ("ends_at", models.DateTimeField(db_index=True)),
            ],
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=128, unique=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "name",
                    models.CharField(
                        help_text="What will use it, such as a script's name.", max_length=100
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
                (
                    "gets_case_mail",
                    models.BooleanField(default=True, verbose_name="gets mail about cases"),
                ),
                (
                    "is_coordinator",
                    models.BooleanField(
                        default=False, verbose_name="named as coordinator in notices"
                    ),
                ),
                (
                    "from_outside",
                    models.BooleanField(
                        default=False,
                        editable=False,
                        help_text="Such a contact is not used once the licensee has users, until one confirms it.",
                        verbose_name="entered by another licensee",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="contacts",
                        to="accounts.licensee",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "id"],
            },
        ),
        migrations.AddField(
            model_name="user",
            name="licensee",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="users",
                to="accounts.licensee",
            ),
        ),
    ]
