from celery import shared_task

from core.background import Job
from notifications.outgoing.delivery import deliver_due


@shared_task(name=Job.MAIL.value)
def deliver() -> None:
    deliver_due()
