from celery import shared_task

from core.background import Job
from dashboard import sweep


@shared_task(name=Job.SWEEP.value)
def run_sweep() -> None:
    sweep.run()
