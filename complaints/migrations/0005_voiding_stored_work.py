from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def link_fixes_to_remedies(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Release 1.0.0 wrote each such line straight after the remedy's result."""
    activities = apps.get_model("complaints", "Activity").objects
    judged = apps.get_model("core", "Event").objects.filter(action="remedy.judged").order_by("id")
    lines = activities.filter(kind="believed_fixed", text__endswith=": it seemed to work.")
    for pk, case_id, at in list(lines.values_list("pk", "complaint", "recorded_at")):
        event = judged.filter(topic=f"complaint:{case_id}", at__lte=at).last()
        if event and event.after.get("result") == "worked":
            activities.filter(pk=pk).update(remedy=event.object_id)


def lapse_fm_shutdowns(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Release 1.0.0 kept a shutdown pending when its case changed to 73.318, which has none."""
    apps.get_model("complaints", "Shutdown").objects.filter(
        complaint__rule="73.318", state__in=["question", "must_stop", "declined"]
    ).update(state="lapsed", binds=False)


class Migration(migrations.Migration):
    dependencies = [("complaints", "0004_voiding"), ("core", "0001_initial")]

    operations = [
        migrations.RunPython(link_fixes_to_remedies, migrations.RunPython.noop),
        migrations.RunPython(lapse_fm_shutdowns, migrations.RunPython.noop),
    ]
