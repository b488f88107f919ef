"""Names the parties of the agreements that release 1.0.0 stored."""

from django.apps.registry import Apps
from django.db import migrations


def name_parties(apps: Apps, schema_editor: object) -> None:
    """Those with a percentage and whoever recorded it; else those who were on the tower then."""
    events = apps.get_model("core", "Event").objects
    users = apps.get_model("accounts", "User").objects
    transmitters = apps.get_model("stations", "Transmitter").objects
    for agreement in apps.get_model("complaints", "SharingAgreement").objects.all():
        recorded = events.filter(
            topic=f"tower-agreements:{agreement.tower_id}",
            action="agreement.added",
            object_id=agreement.pk,
        ).last()
        on_the_tower = transmitters.filter(tower=agreement.tower_id, shared_from__isnull=False)
        if recorded:
            later = events.filter(
                topic__in=[f"transmitter:{one.pk}" for one in on_the_tower],
                action="transmitter.added",
                id__gt=recorded.pk,
            )
            on_the_tower = on_the_tower.filter(shared_from__lte=recorded.at).exclude(
                pk__in=later.values("object_id")
            )
        parties = set(on_the_tower.values_list("licensee", flat=True))
        if named := set(agreement.percentages.values_list("licensee", flat=True)):
            recorder = users.filter(pk=recorded.actor_id if recorded else None)
            parties = named | (parties & set(recorder.values_list("licensee", flat=True)))
        agreement.parties.set(parties)


class Migration(migrations.Migration):
    dependencies = [("complaints", "0008_pending_money")]

    operations = [migrations.RunPython(name_parties, migrations.RunPython.noop)]
