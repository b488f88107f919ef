import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Attempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("claim", models.UUIDField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("pending", "Being sent"),
                            ("accepted", "Sent"),
                            ("deferred", "Put off"),
                            ("unreachable", "Server not reached"),
                            ("refused", "Refused"),
                            ("unknown", "Outcome unknown"),
                        ],
                        default="pending",
                        max_length=12,
                    ),
                ),
                ("reply", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Bookmark",
            fields=[
                ("mailbox", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("last_uid", models.PositiveBigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Incoming",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(blank=True, max_length=300)),
                ("body", models.TextField(blank=True)),
                (
                    "attachments",
                    models.JSONField(default=list, help_text="The name and size of each."),
                ),
                (
                    "erased",
                    models.BooleanField(
                        default=False, help_text="Personal details were taken out."
                    ),
                ),
                ("fingerprint", models.CharField(max_length=64, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("reply", "Reply"),
                            ("auto_reply", "Automatic reply"),
                            ("bounce", "Bounce"),
                            ("delay", "Delay report"),
                            ("receipt", "Delivery or read receipt"),
                            ("unreadable", "Unreadable mail"),
                        ],
                        max_length=12,
                    ),
                ),
                ("sender", models.CharField(blank=True, max_length=320)),
                ("sender_name", models.CharField(blank=True, max_length=200)),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "report",
                    models.TextField(blank=True, help_text="The status in a delivery report."),
                ),
                (
                    "dismissed",
                    models.BooleanField(default=False, help_text="Unmatched, and of no interest."),
                ),
                ("raw", models.BinaryField()),
            ],
            options={
                "verbose_name": "incoming mail",
                "verbose_name_plural": "incoming mail",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Message",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(blank=True, max_length=300)),
                ("body", models.TextField(blank=True)),
                (
                    "attachments",
                    models.JSONField(default=list, help_text="The name and size of each."),
                ),
                (
                    "erased",
                    models.BooleanField(
                        default=False, help_text="Personal details were taken out."
                    ),
                ),
                ("key", models.CharField(max_length=300, unique=True)),
                ("kind", models.CharField(blank=True, max_length=40)),
                ("topic", models.CharField(db_index=True, max_length=60)),
                ("licensee_id", models.BigIntegerField(help_text="Whose mail it is.", null=True)),
                (
                    "shared_with",
                    models.BigIntegerField(
                        help_text="A second licensee that may read it.", null=True
                    ),
                ),
                (
                    "secret",
                    models.BooleanField(
                        default=False, help_text="Only its recipient may read the body."
                    ),
                ),
                ("to", models.CharField(max_length=320)),
                ("to_name", models.CharField(blank=True, max_length=200)),
                ("message_id", models.CharField(max_length=300, unique=True)),
                (
                    "sha256",
                    models.CharField(
                        help_text="Of the exact bytes, as they were queued.", max_length=64
                    ),
                ),
                ("queued_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("held", "Held"),
                            ("queued", "Queued"),
                            ("accepted", "Sent"),
                            ("delayed", "Delayed"),
                            ("bounced", "Bounced"),
                            ("refused", "Refused"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=10,
                    ),
                ),
                ("accepted_at", models.DateTimeField(null=True)),
                (
                    "server_reply",
                    models.TextField(blank=True, help_text="The latest word from a mail server."),
                ),
                (
                    "dismissed",
                    models.BooleanField(
                        default=False, help_text="Its failure has been dealt with."
                    ),
                ),
                (
                    "due_at",
                    models.DateTimeField(
                        help_text="Set for as long as it is still to be sent.", null=True
                    ),
                ),
                (
                    "failures",
                    models.PositiveIntegerField(
                        default=0, help_text="In a row; sets the back-off."
                    ),
                ),
                (
                    "awaits_server",
                    models.BooleanField(default=False, help_text="Due once the server is back."),
                ),
                (
                    "claim",
                    models.UUIDField(help_text="The token of the sender that has it.", null=True),
                ),
                ("claimed_until", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "message",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="source",
                        serialize=False,
                        to="notifications.message",
                    ),
                ),
                ("raw", models.BinaryField()),
            ],
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(
                condition=models.Q(("due_at__isnull", False)), fields=["id"], name="message_unsent"
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(
                condition=models.Q(("claim__isnull", False)),
                fields=["claim"],
                name="message_claimed",
            ),
        ),
        migrations.AddIndex(
            model_name="message",
            index=models.Index(fields=["state", "licensee_id", "id"], name="message_by_state"),
        ),
        migrations.AddField(
            model_name="incoming",
            name="message",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="incoming",
                to="notifications.message",
            ),
        ),
        migrations.AddField(
            model_name="attempt",
            name="message",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="attempts",
                to="notifications.message",
            ),
        ),
    ]
