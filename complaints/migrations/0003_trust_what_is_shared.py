"""Pairs that already share a disclosed case start as trusted, so an upgrade hides nothing."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F

from complaints.privacy.grounds import grounds_in
from rulebook.findings import Finding


def trust_what_is_shared(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    trusts, parties, determinations = (
        apps.get_model("complaints", name).objects for name in ("Trust", "Party", "Determination")
    )
    others = parties.exclude(licensee=F("complaint__licensee"))
    pairs = others.filter(disclosed=True).values_list("complaint__licensee", "licensee").distinct()
    for receiver_id, licensee_id in pairs:
        trusts.create(
            receiver_id=receiver_id,
            licensee_id=licensee_id,
            granted=True,
            decided_by="the upgrade, since the two already shared a case",
        )
    # The rest are judged by their transmitters once the case is disclosed to them.
    for party in others.filter(disclosed=False):
        stored = determinations.filter(complaint=party.complaint_id).latest("id").finding
        party.grounds = grounds_in(Finding.from_dict(stored), party.licensee_id)
        party.save(update_fields=["grounds"])


class Migration(migrations.Migration):
    dependencies = [("complaints", "0002_trust")]
    operations = [migrations.RunPython(trust_what_is_shared, migrations.RunPython.noop)]
