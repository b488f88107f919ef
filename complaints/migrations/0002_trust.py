import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_confirmed_contacts"),
        ("complaints", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="party",
            name="grounds",
            field=models.TextField(
                blank=True,
                default="",
                help_text="The transmitters that give it its duty; see `complaints.privacy.grounds`.",
            ),
        ),
        migrations.CreateModel(
            name="Trust",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("granted", models.BooleanField(verbose_name="trusted with personal details")),
                ("decided_by", models.CharField(max_length=300)),
                ("decided_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "licensee",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
                (
                    "receiver",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.licensee",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("receiver", "licensee"), name="one_trust_for_a_pair"
                    )
                ],
            },
        ),
    ]
