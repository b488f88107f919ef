import datetime

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Market",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=6, unique=True)),
                ("counties", models.TextField(help_text="FIPS codes with spaces between them.")),
            ],
        ),
        migrations.CreateModel(
            name="TelemetryReceiver",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("name", models.CharField(max_length=200, unique=True)),
                (
                    "antenna_height_m",
                    models.FloatField(
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="antenna height (m)",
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
                    "contact",
                    models.TextField(blank=True, max_length=2000, verbose_name="who to agree with"),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="TvStation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                ("call_sign", models.CharField(max_length=20)),
                (
                    "channel",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(
                                51, "Only channels 51 to 68 are protected."
                            ),
                            django.core.validators.MaxValueValidator(
                                68, "Only channels 51 to 68 are protected."
                            ),
                        ]
                    ),
                ),
                ("digital", models.BooleanField(default=False, verbose_name="digital (DTV)")),
                ("community", models.CharField(blank=True, max_length=200)),
                ("licensee", models.CharField(blank=True, max_length=200)),
                (
                    "facility_id",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="FCC facility number"
                    ),
                ),
                (
                    "fcc_service",
                    models.CharField(blank=True, max_length=2, verbose_name="FCC service code"),
                ),
            ],
            options={
                "verbose_name": "TV station",
            },
        ),
        migrations.CreateModel(
            name="AreaHolder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200)),
                ("name_key", models.TextField(blank=True, db_index=True, editable=False)),
                (
                    "frn",
                    models.CharField(
                        blank=True,
                        max_length=10,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9]{10}\\Z", "This has ten digits, like 0001234567."
                            )
                        ],
                        verbose_name="FCC Registration Number",
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                (
                    "attention",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="for the attention of"
                    ),
                ),
                ("postal_address", models.TextField(blank=True, max_length=1000)),
                ("phone", models.CharField(blank=True, max_length=40)),
                (
                    "contact_source",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "The FCC's licence file"),
                            (2, "An imported table"),
                            (3, "Entered by staff"),
                        ],
                        default=1,
                        verbose_name="source of the contact",
                    ),
                ),
            ],
            options={
                "verbose_name": "licence holder",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("frn", ""), _negated=True),
                        fields=("frn",),
                        name="one_holder_for_an_frn",
                        violation_error_message="Another holder has this FCC Registration Number.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("frn", "")),
                        fields=("name_key",),
                        name="one_holder_for_a_name",
                        violation_error_message="A holder of this name is already on file.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Tower",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200)),
                ("name_key", models.CharField(blank=True, editable=False, max_length=400)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                (
                    "asr_number",
                    models.CharField(
                        blank=True,
                        help_text="Its number in the FCC's Antenna Structure Registration, if it has one.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9]{7}\\Z", "An ASR number has seven digits."
                            )
                        ],
                        verbose_name="ASR number",
                    ),
                ),
                ("time_zone", models.CharField(blank=True, editable=False, max_length=60)),
            ],
            options={
                "indexes": [
                    models.Index(fields=["name_key", "id"], name="tower_name"),
                    models.Index(fields=["latitude", "longitude"], name="tower_position"),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("asr_number", ""), _negated=True),
                        fields=("asr_number",),
                        name="one_tower_for_an_asr_number",
                        violation_error_message="A tower with that ASR number is already on file.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Transmitter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("name", models.CharField(max_length=200)),
                ("name_key", models.CharField(blank=True, editable=False, max_length=400)),
                ("latitude", models.FloatField()),
                ("longitude", models.FloatField()),
                (
                    "service",
                    models.CharField(
                        choices=[("WCS", "WCS"), ("FM", "FM"), ("700MHz", "700 MHz")],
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
                            ("mobile", "Mobile"),
                            ("control", "Control"),
                        ],
                        default="fixed",
                        max_length=10,
                    ),
                ),
                (
                    "frequency_mhz",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="frequency (MHz)",
                    ),
                ),
                (
                    "facility_id",
                    models.CharField(
                        blank=True,
                        max_length=9,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[0-9]+\\Z", "A facility ID has only digits."
                            )
                        ],
                        verbose_name="FCC facility ID",
                    ),
                ),
                (
                    "directional",
                    models.BooleanField(default=False, verbose_name="directional antenna"),
                ),
                (
                    "pattern",
                    models.JSONField(blank=True, default=list, verbose_name="antenna pattern"),
                ),
                (
                    "ended_on",
                    models.DateField(
                        blank=True, editable=False, null=True, verbose_name="moved on"
                    ),
                ),
                (
                    "entered_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("shared_from", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transmitters",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "moved_to",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="moved_from",
                        to="stations.transmitter",
                    ),
                ),
                (
                    "tower",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="transmitters",
                        to="stations.tower",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Stop",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("topic", models.CharField(max_length=60, verbose_name="case")),
                ("stopped_on", models.DateField()),
                (
                    "transmitter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="stations.transmitter",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "stops for interference",
            },
        ),
        migrations.CreateModel(
            name="PowerChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                (
                    "effective_date",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1900, 1, 1)),
                            django.core.validators.MaxValueValidator(datetime.date(2099, 12, 31)),
                        ],
                    ),
                ),
                ("watts", models.FloatField(verbose_name="power (W)")),
                (
                    "event",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("program_tests", "Program tests began"),
                            ("new_antenna", "Antenna replaced"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("entered", "Entered by hand"),
                            ("history", "Entered as history"),
                            ("import", "Imported"),
                            ("plan", "From a plan"),
                            ("stop", "Stopped for interference"),
                        ],
                        default="entered",
                        max_length=10,
                    ),
                ),
                ("plan_name", models.CharField(blank=True, max_length=200)),
                (
                    "flag_reason",
                    models.TextField(
                        blank=True,
                        help_text="Why it went ahead without due notice.",
                        max_length=5000,
                    ),
                ),
                ("flag_reviewed", models.BooleanField(default=False)),
                ("window_ends_on", models.DateField(blank=True, editable=False, null=True)),
                ("reminded_of", models.DateField(blank=True, editable=False, null=True)),
                (
                    "transmitter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="power_changes",
                        to="stations.transmitter",
                    ),
                ),
            ],
            options={
                "ordering": [models.OrderBy(models.F("effective_date"), nulls_first=True), "id"],
            },
        ),
        migrations.CreateModel(
            name="ServiceArea",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("call_sign", models.CharField(db_index=True, max_length=40)),
                (
                    "service",
                    models.CharField(
                        choices=[
                            ("BRS", "BRS"),
                            ("EBS", "EBS"),
                            ("SDARS", "SDARS (satellite radio)"),
                        ],
                        max_length=5,
                    ),
                ),
                ("expires", models.DateField(blank=True, null=True)),
                ("retired", models.BooleanField(default=False)),
                (
                    "uls_id",
                    models.PositiveBigIntegerField(
                        blank=True, null=True, unique=True, verbose_name="ULS identifier"
                    ),
                ),
                (
                    "leased_from",
                    models.CharField(blank=True, max_length=40, verbose_name="lease of"),
                ),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                (
                    "radius_km",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="radius (km)",
                    ),
                ),
                ("counties", models.TextField(blank=True)),
                ("market", models.TextField(blank=True)),
                ("geometry", models.JSONField(blank=True, null=True, verbose_name="outline")),
                ("excluded_counties", models.TextField(blank=True)),
                ("excluded_market", models.TextField(blank=True)),
                (
                    "excluded_geometry",
                    models.JSONField(blank=True, null=True, verbose_name="excluded outline"),
                ),
                (
                    "doubt",
                    models.TextField(blank=True, help_text="What the FCC's file left unclear."),
                ),
                (
                    "drawn_by_staff",
                    models.BooleanField(default=False, verbose_name="area entered by staff"),
                ),
                (
                    "unplaced",
                    models.TextField(blank=True, help_text="Why the area is not fully known."),
                ),
                ("west", models.FloatField(blank=True, null=True)),
                ("south", models.FloatField(blank=True, null=True)),
                ("east", models.FloatField(blank=True, null=True)),
                ("north", models.FloatField(blank=True, null=True)),
                (
                    "holder",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="areas",
                        to="stations.areaholder",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("uls_id", None)),
                        fields=("holder", "call_sign"),
                        name="one_area_for_a_call_sign",
                        violation_error_message="This holder already has a licence with this call sign.",
                    )
                ],
            },
        ),
        migrations.AddIndex(
            model_name="transmitter",
            index=models.Index(fields=["name_key", "id"], name="transmitter_name"),
        ),
        migrations.AddIndex(
            model_name="transmitter",
            index=models.Index(
                fields=["service", "latitude", "longitude"], name="transmitter_position"
            ),
        ),
        migrations.AddConstraint(
            model_name="transmitter",
            constraint=models.UniqueConstraint(
                fields=("licensee", "name_key"),
                name="one_transmitter_of_a_name",
                violation_error_message="This licensee already has a transmitter of that name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.UniqueConstraint(
                fields=("transmitter", "topic"),
                name="one_stop_for_a_case",
                violation_error_message="This case has already stopped that transmitter.",
            ),
        ),
        migrations.AddIndex(
            model_name="powerchange",
            index=models.Index(
                condition=models.Q(("window_ends_on__isnull", False)),
                fields=["window_ends_on"],
                name="power_window_end",
            ),
        ),
        migrations.AddIndex(
            model_name="powerchange",
            index=models.Index(
                condition=models.Q(("flag_reason", ""), _negated=True),
                fields=["transmitter"],
                name="power_flagged",
            ),
        ),
        migrations.AddIndex(
            model_name="powerchange",
            index=models.Index(
                condition=models.Q(("effective_date", None)),
                fields=["transmitter"],
                name="power_undated",
            ),
        ),
        migrations.AddConstraint(
            model_name="powerchange",
            constraint=models.UniqueConstraint(
                fields=("transmitter", "effective_date"),
                name="one_power_a_day",
                violation_error_message="Its history already has an entry for that day.",
            ),
        ),
    ]
