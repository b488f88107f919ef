from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, Q


def free_stranded_cases(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Release 1.0.0 left open cases with users who were deactivated or made viewers."""
    cases = apps.get_model("complaints", "Complaint").objects
    cannot_work = Q(assignee__is_active=False) | Q(
        assignee__role="viewer", assignee__is_admin=False
    )
    stranded = cases.filter(cannot_work).exclude(step="closed")
    events = apps.get_model("core", "Event").objects
    for pk, user_id, name, email in list(
        stranded.values_list("pk", "assignee", "assignee__name", "assignee__email")
    ):
        cases.filter(pk=pk).update(assignee=None, version=F("version") + 1)
        events.create(
            actor_name="RF Docket",
            action="complaint.assigned",
            topic=f"complaint:{pk}",
            model="complaints.complaint",
            object_id=pk,
            summary=f"Handed over from {name or email} to nobody.",
            before={"assignee": {"id": user_id, "name": name or email}},
            after={"assignee": None},
        )


class Migration(migrations.Migration):
    dependencies = [("complaints", "0006_merged_cases")]

    operations = [migrations.RunPython(free_stranded_cases, migrations.RunPython.noop)]
