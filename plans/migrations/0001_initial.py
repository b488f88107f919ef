import datetime

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
        ("notifications", "0001_initial"),
        ("stations", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Closure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "day",
                    models.DateField(
                        error_messages={"unique": "That day is already on the list."},
                        unique=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1990, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2099, 12, 31)),
                        ],
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="reason")),
            ],
            options={
                "ordering": ["-day"],
            },
        ),
        migrations.CreateModel(
            name="Enclosure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("pdf", models.BinaryField()),
                ("csv", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("citation", models.CharField(max_length=20, verbose_name="rule")),
                ("addressee", models.TextField()),
                ("attention", models.TextField(blank=True)),
                ("email", models.TextField(blank=True, verbose_name="e-mail")),
                ("postal_address", models.TextField(blank=True)),
                ("letterhead", models.JSONField(blank=True, default=list)),
                ("subject", models.TextField()),
                ("body", models.TextField(blank=True)),
                ("issued_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("issued_by", models.CharField(max_length=300)),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("email", "E-mail"),
                            ("post", "Post or courier"),
                            ("hand", "By hand"),
                            ("fax", "Fax"),
                        ],
                        max_length=10,
                    ),
                ),
                ("posted_on", models.DateField(blank=True, null=True, verbose_name="day sent")),
                ("tracking_number", models.CharField(blank=True, max_length=100)),
                ("acknowledged_at", models.DateTimeField(blank=True, null=True)),
                ("acknowledged_by", models.TextField(blank=True)),
                (
                    "receipt_on",
                    models.DateField(blank=True, null=True, verbose_name="day received"),
                ),
                (
                    "receipt_evidence",
                    models.TextField(blank=True, verbose_name="evidence of receipt"),
                ),
                (
                    "undelivered_reason",
                    models.TextField(blank=True, verbose_name="why it was not delivered"),
                ),
                (
                    "enclosure",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="plans.enclosure",
                    ),
                ),
                (
                    "holder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="stations.areaholder",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "message",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notice",
                        to="notifications.message",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Concern",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("raised_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("raised_by", models.CharField(max_length=500)),
                ("text", models.TextField(max_length=5000, verbose_name="concern")),
                (
                    "outcome",
                    models.TextField(blank=True, max_length=5000, verbose_name="what was done"),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="concerns",
                        to="plans.notice",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200, verbose_name="plan name")),
                ("name_key", models.CharField(blank=True, editable=False, max_length=400)),
                (
                    "service",
                    models.CharField(
                        choices=[("WCS", "WCS"), ("700MHz", "700 MHz")],
                        default="WCS",
                        max_length=10,
                    ),
                ),
                (
                    "station_class",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed"),
                            ("land", "Land (base)"),
                            ("control", "Control"),
                            ("mobile", "Mobile"),
                        ],
                        default="fixed",
                        max_length=10,
                    ),
                ),
                ("transmitter_name", models.CharField(max_length=200, verbose_name="transmitter")),
                ("tower_name", models.CharField(max_length=200, verbose_name="tower")),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("time_zone", models.CharField(default="UTC", max_length=60)),
                (
                    "start_date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1990, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2099, 12, 31)),
                        ],
                        verbose_name="planned start",
                    ),
                ),
                (
                    "peak_eirp_w",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="peak EIRP (W)",
                    ),
                ),
                (
                    "average_eirp_w",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="average EIRP (W)",
                    ),
                ),
                (
                    "erp_w",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="ERP (W)",
                    ),
                ),
                (
                    "lower_mhz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="lower band edge (MHz)",
                    ),
                ),
                (
                    "upper_mhz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="upper band edge (MHz)",
                    ),
                ),
                (
                    "mobile_lower_mhz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="mobiles' lower band edge (MHz)",
                    ),
                ),
                (
                    "mobile_upper_mhz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000.0),
                        ],
                        verbose_name="mobiles' upper band edge (MHz)",
                    ),
                ),
                (
                    "mobile_erp_w",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000.0),
                        ],
                        verbose_name="mobiles' ERP (W)",
                    ),
                ),
                ("emissions", models.CharField(blank=True, max_length=200)),
                (
                    "antenna_height_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="antenna centre height (m)",
                    ),
                ),
                (
                    "ground_elevation_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(6200),
                        ],
                        verbose_name="ground elevation (m)",
                    ),
                ),
                (
                    "haat_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-3000),
                            django.core.validators.MaxValueValidator(6200),
                        ],
                        verbose_name="height above average terrain (m)",
                    ),
                ),
                (
                    "azimuth_pattern",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="azimuth gain pattern"
                    ),
                ),
                (
                    "elevation_pattern",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="elevation gain pattern"
                    ),
                ),
                (
                    "downtilt_deg",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="downtilt (°)",
                    ),
                ),
                (
                    "coverage_km",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="coverage radius (km)",
                    ),
                ),
                ("far_end_latitude", models.FloatField(blank=True, null=True)),
                ("far_end_longitude", models.FloatField(blank=True, null=True)),
                (
                    "flux_increase_db",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-200),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="rise in ground-level flux (dB)",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("approved", "Approved"),
                            ("on_air", "On the air"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="draft",
                        max_length=10,
                    ),
                ),
                ("entered_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("approved_at", models.DateTimeField(blank=True, null=True)),
                ("approved_by", models.CharField(blank=True, max_length=300)),
                (
                    "started_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1990, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2099, 12, 31)),
                        ],
                    ),
                ),
                (
                    "flag",
                    models.TextField(
                        blank=True, help_text="Why the start was early. It is never cleared."
                    ),
                ),
                (
                    "flag_reason",
                    models.TextField(blank=True, verbose_name="reason for the early start"),
                ),
                ("gets_reminders", models.BooleanField(default=True)),
                ("last_reminder", models.CharField(blank=True, max_length=40)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("new", "New site"),
                            ("move", "Move"),
                            ("rise", "Rise in power"),
                            ("cut", "Cut in power"),
                            ("other", "Change at the same power"),
                        ],
                        default="new",
                        max_length=10,
                    ),
                ),
                ("earliest_start", models.DateField(blank=True, null=True)),
                (
                    "send_by",
                    models.DateField(
                        blank=True,
                        help_text="The first last day among the outstanding notices.",
                        null=True,
                    ),
                ),
                (
                    "unsent",
                    models.PositiveIntegerField(
                        default=0, help_text="Recipients awaiting approval."
                    ),
                ),
                (
                    "outstanding",
                    models.PositiveIntegerField(
                        default=0, help_text="Recipients whose period has not begun."
                    ),
                ),
                ("refreshed_on", models.DateField(blank=True, null=True)),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "tower",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="plans",
                        to="stations.tower",
                        verbose_name="tower on file",
                    ),
                ),
                (
                    "transmitter",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="plans",
                        to="stations.transmitter",
                        verbose_name="transmitter on file",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Obligation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("citation", models.CharField(max_length=20, verbose_name="rule")),
                (
                    "timing",
                    models.CharField(
                        choices=[
                            ("advance", "advance"),
                            ("afterwards", "afterwards"),
                            ("none", "none"),
                        ],
                        max_length=10,
                    ),
                ),
                ("days", models.PositiveSmallIntegerField(default=0)),
                ("reason", models.TextField()),
                ("send_by", models.DateField(blank=True, null=True)),
                ("recipients", models.PositiveIntegerField(default=0)),
                ("outstanding", models.PositiveIntegerField(default=0)),
                ("clock_started_on", models.DateField(blank=True, null=True)),
                ("earliest_start", models.DateField(blank=True, null=True)),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="obligations",
                        to="plans.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["plan_id", "citation"],
            },
        ),
        migrations.CreateModel(
            name="NoticeSite",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("parameters", models.JSONField()),
                (
                    "notice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sites",
                        to="plans.notice",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notified_sites",
                        to="plans.plan",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="CheckEvidence",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("check_key", models.CharField(max_length=40)),
                ("citation", models.CharField(max_length=20)),
                ("subject", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("field_strength", "Field strength"),
                            ("study", "Engineering study"),
                            ("consent", "Written consent"),
                            ("agreement", "Agreement"),
                        ],
                        max_length=20,
                    ),
                ),
                ("basis", models.JSONField(help_text="The facts that it was given for.")),
                ("given_by", models.CharField(max_length=200)),
                ("given_on", models.DateField()),
                (
                    "field_strength_dbu",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-100),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="field strength (dBµV/m)",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000)),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("recorded_by", models.CharField(max_length=300)),
                ("withdrawn", models.BooleanField(default=False)),
                (
                    "file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="check_evidence",
                        to="plans.plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "site check evidence",
                "verbose_name_plural": "site check evidence",
            },
        ),
        migrations.CreateModel(
            name="Recipient",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("citation", models.CharField(max_length=20, verbose_name="rule")),
                ("reason", models.TextField()),
                ("call_signs", models.JSONField(blank=True, default=list)),
                ("area_ids", models.JSONField(blank=True, default=list)),
                ("margin_only", models.BooleanField(default=False)),
                (
                    "added_by",
                    models.CharField(
                        blank=True, help_text="Blank if it was found.", max_length=300
                    ),
                ),
                ("removed_by", models.CharField(blank=True, max_length=300)),
                ("removed_reason", models.TextField(blank=True, verbose_name="reason for removal")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("not_sent", "Not sent"),
                            ("held", "Held"),
                            ("queued", "Queued"),
                            ("delayed", "Delayed"),
                            ("accepted", "Sent by e-mail"),
                            ("refused", "Refused"),
                            ("bounced", "Bounced"),
                            ("cancelled", "Cancelled"),
                            ("to_post", "To be posted"),
                            ("posted", "Sent on paper"),
                            ("undelivered", "Not delivered"),
                            ("acknowledged", "Acknowledged"),
                        ],
                        default="not_sent",
                        max_length=15,
                    ),
                ),
                ("given_on", models.DateField(blank=True, null=True)),
                ("received_on", models.DateField(blank=True, null=True)),
                (
                    "stale_reason",
                    models.TextField(blank=True, help_text="Why the last notice no longer counts."),
                ),
                (
                    "holder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recipients",
                        to="stations.areaholder",
                    ),
                ),
                (
                    "notice",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="recipients",
                        to="plans.notice",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="recipients",
                        to="plans.plan",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="plan",
            index=models.Index(fields=["licensee", "status", "start_date"], name="plan_list"),
        ),
        migrations.AddConstraint(
            model_name="plan",
            constraint=models.UniqueConstraint(
                fields=("licensee", "name_key"),
                name="one_plan_of_a_name",
                violation_error_message="This licensee already has a plan of that name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="obligation",
            constraint=models.UniqueConstraint(
                fields=("plan", "citation"), name="one_obligation_to_a_rule"
            ),
        ),
        migrations.AddIndex(
            model_name="recipient",
            index=models.Index(fields=["state"], name="recipient_state"),
        ),
        migrations.AddConstraint(
            model_name="recipient",
            constraint=models.UniqueConstraint(
                fields=("plan", "citation", "holder"), name="one_recipient_to_a_rule"
            ),
        ),
    ]
