from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_confirmed_contacts"),
        ("complaints", "0009_parties_of_stored_agreements"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="party",
            index=models.Index(
                condition=models.Q(("disclosed", True), models.Q(("grounds", ""), _negated=True)),
                fields=["licensee", "grounds"],
                name="party_grounds",
            ),
        ),
    ]
