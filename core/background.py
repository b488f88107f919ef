"""Wakes the work that goes on between requests.

The work itself is always rows in the database. A wake-up only makes it start sooner, so one that
is lost costs a few seconds, until the next scheduled sweep.
"""

import logging
import threading
from collections.abc import Callable
from datetime import datetime
from enum import StrEnum
from functools import partial

from django.conf import settings
from django.db import close_old_connections, connections, transaction
from django.utils import timezone
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)


class Job(StrEnum):
    """The values are the names of the Celery tasks."""

    SWEEP = "rfdocket.sweep"
    MAIL = "rfdocket.mail"


# Set when the process has been asked to end, so that long work stops at a clean point.
stopping = threading.Event()
_wanted = {job: threading.Event() for job in Job}
_publishing = {job: threading.Lock() for job in Job}
_alarms: dict[Job, threading.Timer] = {}


def wake(job: Job = Job.SWEEP) -> None:
    """Ask for the job to run once the caller's transaction commits."""
    transaction.on_commit(partial(_signal, job), robust=True)


def wake_at(job: Job, when: datetime) -> None:
    """Ask for the job to run then, in place of any time that this process asked for before."""
    if earlier := _alarms.get(job):
        earlier.cancel()
    alarm = threading.Timer((when - timezone.now()).total_seconds(), _signal, [job])
    alarm.daemon, _alarms[job] = True, alarm
    alarm.start()


def _signal(job: Job) -> None:
    _wanted[job].set()
    # In a thread, so that a dead or hanging Redis cannot hold up a request.
    if settings.REDIS_URL and _publishing[job].acquire(blocking=False):
        threading.Thread(target=_publish, args=[job]).start()


def _publish(job: Job) -> None:
    try:
        app = import_string(settings.RFDOCKET_CELERY_APP)
        while _wanted[job].is_set():
            _wanted[job].clear()
            once = {"max_retries": 0}
            with app.connection_for_write(settings.REDIS_URL, transport_options=once) as broker:
                app.send_task(job.value, connection=broker, retry=False)
    except Exception as error:
        logger.warning("Redis cannot be reached, so work waits for the next sweep: %s", error)
    finally:
        _publishing[job].release()


class Runner(threading.Thread):
    """Stands in for Celery in a single process: runs a job when woken, and on a schedule."""

    def __init__(self, job: Job, work: Callable[[], object]) -> None:
        super().__init__(name=job.value, daemon=True)
        self._wanted = _wanted[job]
        self._work = work

    def run(self) -> None:
        while not stopping.is_set():
            self._wanted.clear()
            try:
                close_old_connections()
                self._work()
            except Exception:
                logger.exception("%s failed, and will run again", self.name)
            if not stopping.is_set():
                self._wanted.wait(settings.RFDOCKET_SWEEP_SECONDS)
        connections.close_all()

    def stop(self, patience: float) -> None:
        stopping.set()
        self._wanted.set()
        self.join(patience)
