from typing import Any

from django.db import migrations
from django.db.models import F


def keep_receipts(apps: Any, schema_editor: object) -> None:
    """A reply that 1.0.0 took as a receipt stays one, and is not put before staff again."""
    Incoming = apps.get_model("notifications", "Incoming")
    AnswerReview = apps.get_model("plans", "AnswerReview")
    taken = Incoming.objects.filter(kind="reply", message__notice__acknowledged_at=F("received_at"))
    AnswerReview.objects.bulk_create(
        AnswerReview(
            notice_id=notice_id,
            incoming_id=pk,
            meaning="receipt",
            note="It came from the address that was notified.",
            reviewed_at=received_at,
            reviewed_by="RF Docket 1.0.0",
        )
        for pk, notice_id, received_at in taken.values_list("pk", "message__notice", "received_at")
    )


def judge_open_plans_again(apps: Any, schema_editor: object) -> None:
    """None is cleared until it has been."""
    Plan = apps.get_model("plans", "Plan")
    Plan.objects.filter(status__in=["draft", "approved"]).update(refreshed_on=None)


class Migration(migrations.Migration):
    dependencies = [("plans", "0002_clearance")]

    operations = [
        migrations.RunPython(keep_receipts, migrations.RunPython.noop),
        migrations.RunPython(judge_open_plans_again, migrations.RunPython.noop),
    ]
