from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("core", "0001_initial"),
        ("notifications", "0001_initial"),
        ("stations", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="CaseNumber",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Complaint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1, editable=False)),
                ("reference", models.CharField(max_length=60, verbose_name="case number")),
                ("rule", models.CharField(max_length=20)),
                ("received_date", models.DateField(verbose_name="received on")),
                (
                    "logged_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("imported", models.BooleanField(default=False, editable=False)),
                ("complainant", models.CharField(max_length=200)),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=40)),
                ("address", models.CharField(blank=True, max_length=300)),
                (
                    "description",
                    models.TextField(blank=True, max_length=20000, verbose_name="what is wrong"),
                ),
                (
                    "erased_at",
                    models.DateTimeField(
                        blank=True, null=True, verbose_name="personal details erased"
                    ),
                ),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "latitude",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                    ),
                ),
                (
                    "longitude",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                    ),
                ),
                (
                    "uncertainty_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="position is good to (m)",
                    ),
                ),
                (
                    "installed_date",
                    models.DateField(
                        blank=True, null=True, verbose_name="downconverter installed on"
                    ),
                ),
                ("exclusion", models.CharField(blank=True, max_length=30)),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("owed", "Owed"),
                            ("assistance_only", "Technical help only"),
                            ("needs_facts", "Needs facts"),
                            ("not_owed", "Not owed"),
                        ],
                        editable=False,
                        max_length=20,
                    ),
                ),
                (
                    "is_covered",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="covered voluntarily"
                    ),
                ),
                (
                    "lacks_facts",
                    models.BooleanField(
                        default=False, editable=False, verbose_name="facts are missing"
                    ),
                ),
                (
                    "review_cause",
                    models.TextField(
                        blank=True,
                        editable=False,
                        help_text="Why a closed or overruled case would now be determined otherwise.",
                        verbose_name="flagged for review",
                    ),
                ),
                (
                    "kept_against",
                    models.CharField(
                        blank=True,
                        editable=False,
                        help_text="The essence of a newer finding that a manager chose not to adopt.",
                        max_length=64,
                    ),
                ),
                (
                    "step",
                    models.CharField(
                        choices=[
                            ("new", "New"),
                            ("investigating", "Investigating"),
                            ("remedying", "Trying a remedy"),
                            ("believed_fixed", "We think it is fixed"),
                            ("confirmed_fixed", "Complainant confirms the fix"),
                            ("closed", "Closed"),
                        ],
                        default="new",
                        max_length=20,
                    ),
                ),
                ("closed_date", models.DateField(blank=True, null=True, verbose_name="closed on")),
                (
                    "closed_as",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("resolved", "Resolved"),
                            ("withdrawn", "Withdrawn"),
                            ("unreachable", "Complainant unreachable"),
                            ("refused_access", "Refused access"),
                            ("not_ours", "Not our interference"),
                            ("duplicate", "Duplicate"),
                            ("no_duty", "Nothing is owed"),
                            ("imported", "Closed before import"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                        verbose_name="received by",
                    ),
                ),
                (
                    "offending_transmitter",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.transmitter",
                    ),
                ),
            ],
            options={
                "verbose_name": "case",
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author_name", models.CharField(max_length=300, verbose_name="recorded by")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("on", models.DateField(verbose_name="date")),
                ("caption", models.CharField(blank=True, max_length=300)),
                (
                    "file",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="attachments",
                        to="complaints.complaint",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Activity",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author_name", models.CharField(max_length=300, verbose_name="recorded by")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("on", models.DateField(verbose_name="date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("call", "Spoke with the complainant"),
                            ("attempt", "Tried to reach the complainant"),
                            ("visit", "Site visit"),
                            ("measurement", "Measurement"),
                            ("believed_fixed", "Believed fixed"),
                            ("confirmed", "Complainant confirmed the fix"),
                            ("not_fixed", "Complainant said it is not fixed"),
                            ("closed", "Closed"),
                            ("reopened", "Reopened"),
                        ],
                        max_length=20,
                    ),
                ),
                ("text", models.TextField(blank=True, max_length=5000, verbose_name="details")),
                ("value", models.FloatField(blank=True, null=True, verbose_name="reading")),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("dBm", "dBm"),
                            ("dBW/m2", "dBW/m²"),
                            ("dBuV/m", "dBµV/m"),
                            ("dBmV", "dBmV"),
                            ("dB", "dB"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "by_complainant",
                    models.BooleanField(
                        default=False, verbose_name="sent from the complainant's link"
                    ),
                ),
                ("unread", models.BooleanField(default=False)),
                (
                    "struck_because",
                    models.TextField(
                        blank=True,
                        help_text="A mistake is struck out, never removed.",
                        max_length=5000,
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="activities",
                        to="complaints.complaint",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "activities",
            },
        ),
        migrations.CreateModel(
            name="Cost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("description", models.CharField(max_length=200, verbose_name="what it was for")),
                (
                    "amount",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                    ),
                ),
                ("spent_on", models.DateField()),
                ("spent_by_complainant", models.BooleanField(default=False)),
                ("refunded_on", models.DateField(blank=True, null=True)),
                ("imported", models.BooleanField(default=False)),
                ("voided", models.BooleanField(default=False)),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="costs",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "paid_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Determination",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("made_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("cause", models.TextField(help_text="What called for it.")),
                (
                    "finding",
                    models.JSONField(
                        help_text="Whole by itself, with its inputs and the rule's edition."
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("owed", "Owed"),
                            ("assistance_only", "Technical help only"),
                            ("needs_facts", "Needs facts"),
                            ("not_owed", "Not owed"),
                        ],
                        max_length=20,
                    ),
                ),
                ("headline", models.TextField()),
                (
                    "duties",
                    models.JSONField(
                        blank=True, help_text="[licensee id, name, duty], in name order."
                    ),
                ),
                ("overruled_by", models.CharField(blank=True, max_length=300)),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="determinations",
                        to="complaints.complaint",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LedgerEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=12)),
                ("dated", models.DateField()),
                ("posted_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "adjusts",
                    models.TextField(blank=True, help_text="Why, if this adjusts the first split."),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ledger",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "cost",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="complaints.cost",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "owed_to",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "ledger entries",
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author_name", models.CharField(max_length=300)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("text", models.TextField(max_length=20000)),
                (
                    "shared",
                    models.BooleanField(
                        default=False, verbose_name="let the other licensees on this case read it"
                    ),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="notes",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Party",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "duty",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("responsible", "Must pay under the rule"),
                            ("covering", "Covers it voluntarily"),
                            ("assisting", "Owes technical help"),
                        ],
                        help_text="Blank: it only received it.",
                        max_length=20,
                    ),
                ),
                ("disclosed", models.BooleanField(default=True)),
                ("received_date", models.DateField()),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("owed", "Owed"),
                            ("assistance_only", "Technical help only"),
                            ("needs_facts", "Needs facts"),
                            ("not_owed", "Not owed"),
                        ],
                        max_length=20,
                    ),
                ),
                ("is_covered", models.BooleanField(default=False)),
                ("is_open", models.BooleanField()),
                (
                    "complaint",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="parties",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "parties",
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=12)),
                ("paid_on", models.DateField()),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("recorded_by", models.CharField(max_length=300)),
                (
                    "payee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "payer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="complaints.payment",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Remedy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author_name", models.CharField(max_length=300, verbose_name="recorded by")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("on", models.DateField(verbose_name="date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("filter", "Filter"),
                            ("new_equipment", "New equipment"),
                            ("antenna", "Antenna work"),
                            ("power_cut", "Power cut"),
                            ("advice", "Technical advice"),
                            ("other", "Other remedy"),
                        ],
                        max_length=20,
                        verbose_name="remedy",
                    ),
                ),
                ("text", models.TextField(blank=True, max_length=5000, verbose_name="details")),
                (
                    "result",
                    models.CharField(
                        choices=[
                            ("pending", "Not known yet"),
                            ("worked", "Worked"),
                            ("partly", "Helped, but not enough"),
                            ("failed", "Did not work"),
                        ],
                        default="pending",
                        max_length=10,
                    ),
                ),
                (
                    "result_on",
                    models.DateField(blank=True, null=True, verbose_name="result known on"),
                ),
                (
                    "result_text",
                    models.TextField(blank=True, max_length=5000, verbose_name="what was found"),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="remedies",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "remedies",
            },
        ),
        migrations.CreateModel(
            name="Reply",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("unread", models.BooleanField(default=True)),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="replies",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "mail",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="notifications.incoming",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "replies",
            },
        ),
        migrations.CreateModel(
            name="SharingAgreement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "effective_from",
                    models.DateField(verbose_name="applies to complaints received from"),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("equal", "Equally"),
                            ("percentages", "By fixed percentages"),
                            ("flux", "By each licensee's flux at the receiver"),
                        ],
                        max_length=20,
                        verbose_name="costs are split",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=2000)),
                (
                    "tower",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.tower",
                    ),
                ),
            ],
            options={
                "verbose_name": "sharing agreement",
            },
        ),
        migrations.CreateModel(
            name="AgreedPercentage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "percent",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=5,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "agreement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="percentages",
                        to="complaints.sharingagreement",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Shutdown",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("author_name", models.CharField(max_length=300, verbose_name="recorded by")),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("on", models.DateField(verbose_name="date")),
                ("reason", models.TextField(max_length=5000, verbose_name="why no remedy is left")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("question", "A manager must decide"),
                            ("must_stop", "Must stop"),
                            ("declined", "Stays on the air by a manager's decision"),
                            ("lapsed", "Lapsed when the case closed"),
                            ("averted", "Lifted by a confirmed fix"),
                            ("stopped", "Stopped"),
                            ("resumed", "Stop lifted"),
                        ],
                        db_index=True,
                        max_length=10,
                    ),
                ),
                ("binds", models.BooleanField(default=False, verbose_name="required by the rule")),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[("stop", "It will stop"), ("continue", "It stays on the air")],
                        max_length=10,
                    ),
                ),
                ("decided_by", models.CharField(blank=True, max_length=300)),
                ("decided_on", models.DateField(blank=True, null=True)),
                ("decision_reason", models.TextField(blank=True, max_length=5000)),
                ("stopped_on", models.DateField(blank=True, null=True)),
                (
                    "resumed_on",
                    models.DateField(blank=True, null=True, verbose_name="back on the air on"),
                ),
                (
                    "answerable",
                    models.ManyToManyField(
                        help_text="The licensees whose managers must act.",
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="shutdowns",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "fix",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="complaints.remedy",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "transmitter",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty until the offender is known.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="stations.transmitter",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Standing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "invitation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("sent", "Invited"),
                            ("joined", "Joined"),
                            ("declined", "Declined"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "answer",
                    models.CharField(
                        blank=True,
                        choices=[("accepted", "Accepted"), ("disputed", "Disputed")],
                        max_length=10,
                    ),
                ),
                (
                    "amount",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        verbose_name="share answered",
                    ),
                ),
                ("comment", models.TextField(blank=True, max_length=5000)),
                ("answered_by", models.CharField(blank=True, max_length=300)),
                ("answered_at", models.DateTimeField(blank=True, null=True)),
                (
                    "reply",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="reply to the dispute"
                    ),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="standings",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Target",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("response", "First response"), ("repair", "Repair")],
                        max_length=10,
                    ),
                ),
                ("counted_from", models.DateField()),
                (
                    "first_due_on",
                    models.DateField(
                        help_text="Before any extension.", verbose_name="first due on"
                    ),
                ),
                ("due_on", models.DateField(verbose_name="due on")),
                (
                    "state",
                    models.CharField(
                        choices=[("open", "Open"), ("met", "Met"), ("not_needed", "Not needed")],
                        max_length=10,
                    ),
                ),
                ("met_on", models.DateField(blank=True, null=True)),
                (
                    "remind_on",
                    models.DateField(blank=True, help_text="The next reminder, if any.", null=True),
                ),
                (
                    "complaint",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="targets",
                        to="complaints.complaint",
                    ),
                ),
                (
                    "licensee",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Extension",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("old_due_on", models.DateField()),
                ("due_on", models.DateField()),
                ("reason", models.TextField(max_length=5000)),
                ("author_name", models.CharField(max_length=300)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "target",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="extensions",
                        to="complaints.target",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(fields=["latitude", "longitude"], name="case_position"),
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(fields=["received_date", "id"], name="case_received"),
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(
                condition=models.Q(("review_cause", ""), _negated=True),
                fields=["licensee"],
                name="case_to_review",
            ),
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(
                condition=models.Q(("closed_date", None), ("lacks_facts", True)),
                fields=["licensee", "received_date"],
                name="case_lacking_facts",
            ),
        ),
        migrations.AddIndex(
            model_name="complaint",
            index=models.Index(
                condition=models.Q(("offending_transmitter__isnull", False)),
                fields=["offending_transmitter"],
                name="case_offender",
            ),
        ),
        migrations.AddConstraint(
            model_name="complaint",
            constraint=models.UniqueConstraint(
                fields=("licensee", "reference"),
                name="one_case_for_a_reference",
                violation_error_message="This licensee already has a case with that number.",
            ),
        ),
        migrations.AddIndex(
            model_name="activity",
            index=models.Index(
                condition=models.Q(("unread", True)), fields=["licensee"], name="activity_unread"
            ),
        ),
        migrations.AddConstraint(
            model_name="cost",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("paid_by__isnull", False), ("spent_by_complainant", True), _connector="OR"
                ),
                name="a_licensee_pays_or_a_refund_is_due",
            ),
        ),
        migrations.AddIndex(
            model_name="ledgerentry",
            index=models.Index(
                condition=models.Q(("owed_to__isnull", False)),
                fields=["licensee", "owed_to", "dated"],
                name="ledger_debts",
            ),
        ),
        migrations.AddIndex(
            model_name="ledgerentry",
            index=models.Index(
                condition=models.Q(("owed_to__isnull", False)),
                fields=["owed_to", "licensee", "dated"],
                name="ledger_claims",
            ),
        ),
        migrations.AddIndex(
            model_name="party",
            index=models.Index(
                condition=models.Q(("disclosed", True)),
                fields=["licensee", "received_date", "complaint"],
                name="party_newest",
            ),
        ),
        migrations.AddIndex(
            model_name="party",
            index=models.Index(
                condition=models.Q(("disclosed", True)),
                fields=["licensee", "complaint"],
                name="party_logged",
            ),
        ),
        migrations.AddIndex(
            model_name="party",
            index=models.Index(
                condition=models.Q(("disclosed", True), ("is_open", True)),
                fields=["licensee", "outcome", "is_covered", "received_date"],
                name="party_open",
            ),
        ),
        migrations.AddIndex(
            model_name="party",
            index=models.Index(
                condition=models.Q(("disclosed", False)),
                fields=["complaint"],
                name="party_to_confirm",
            ),
        ),
        migrations.AddConstraint(
            model_name="party",
            constraint=models.UniqueConstraint(
                fields=("complaint", "licensee"), name="one_part_in_a_case"
            ),
        ),
        migrations.AddIndex(
            model_name="reply",
            index=models.Index(
                condition=models.Q(("unread", True)), fields=["licensee"], name="reply_unread"
            ),
        ),
        migrations.AddConstraint(
            model_name="reply",
            constraint=models.UniqueConstraint(
                fields=("mail", "licensee"), name="reply_filed_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="sharingagreement",
            constraint=models.UniqueConstraint(
                fields=("tower", "effective_from"),
                name="one_agreement_from_a_day",
                violation_error_message="This tower already has an agreement from that day.",
            ),
        ),
        migrations.AddConstraint(
            model_name="shutdown",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ("question", "must_stop", "declined", "lapsed"))),
                fields=("complaint",),
                name="one_unsettled_shutdown",
            ),
        ),
        migrations.AddIndex(
            model_name="standing",
            index=models.Index(
                condition=models.Q(("answer", "disputed"), ("reply", "")),
                fields=["complaint"],
                name="standing_disputed",
            ),
        ),
        migrations.AddConstraint(
            model_name="standing",
            constraint=models.UniqueConstraint(
                fields=("complaint", "licensee"), name="one_standing_in_a_case"
            ),
        ),
        migrations.AddIndex(
            model_name="target",
            index=models.Index(fields=["licensee", "state", "due_on", "id"], name="target_due"),
        ),
        migrations.AddIndex(
            model_name="target",
            index=models.Index(
                condition=models.Q(("remind_on__isnull", False)),
                fields=["remind_on"],
                name="target_to_remind",
            ),
        ),
        migrations.AddConstraint(
            model_name="target",
            constraint=models.UniqueConstraint(
                fields=("complaint", "licensee", "kind"), name="one_target_of_a_kind"
            ),
        ),
    ]
