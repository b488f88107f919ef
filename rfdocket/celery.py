"""The Celery app: `celery -A rfdocket worker` and `celery -A rfdocket beat`.

Tasks carry no data. They only start a pass over the database, so Redis may lose or repeat any.
"""

import os

from celery import Celery
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from core.background import Job

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rfdocket.settings")
try:
    if not settings.REDIS_URL:
        raise ImproperlyConfigured("Celery needs REDIS_URL. Without it, `rfdocket serve` sweeps.")
except ImproperlyConfigured as error:
    raise SystemExit(f"A setting is wrong: {error}") from None

_every = settings.RFDOCKET_SWEEP_SECONDS
app = Celery("rfdocket", broker=settings.REDIS_URL)
app.conf.update(
    # The schedule is fixed, so beat needs no file in which to remember it.
    beat_scheduler="celery.beat:Scheduler",
    beat_schedule={
        job.value: {"task": job.value, "schedule": _every, "options": {"expires": _every * 2}}
        for job in Job
    },
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 3, "socket_timeout": 5},
    task_default_queue="rfdocket",
    task_ignore_result=True,
    # A worker in a long import must not sit on a task that another could run.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_cancel_long_running_tasks_on_connection_loss=False,
)
app.autodiscover_tasks(["dashboard", "notifications"])
