"""Stopping a transmitter for interference. `topic` is the case's, such as complaint:12."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from core import audit, writes
from core.access import Actor
from rulebook.phrases import spell_date
from stations import power_history
from stations.models.sites import PowerChange, Source, Stop, Transmitter
from stations.services.power import hold, record_power_change


@transaction.atomic
def stop_transmitter(
    *,
    actor: Actor,
    transmitter: Transmitter,
    stopped_on: date,
    topic: str,
    reason: str = "",
    silent_from: date | None = None,
) -> Stop:
    """Write the stop into its power history, and keep it off the air until `lift_stop`.

    `silent_from` is its first whole day off the air, if that is later than the day of the stop.
    """
    transmitter = hold(actor, transmitter)
    history = list(transmitter.power_changes.all())
    if stopped_on > transmitter.tower.today:
        raise ValidationError({"stopped_on": "Record a stop once it has happened."})
    stopped_on = silent_from or stopped_on
    if later := [change for change in history if change.watts and change.day >= stopped_on]:
        raise ValidationError(
            {
                "stopped_on": f"The power history of {transmitter} has {later[-1]}. "
                "The stop must come after that, or that entry must be removed."
            }
        )
    if power_history.watts_on(history, stopped_on) > 0:
        silence = record_power_change(
            actor=actor, transmitter=transmitter, effective_date=stopped_on, watts=0
        )
        PowerChange.objects.filter(pk=silence.pk).update(source=Source.STOP)
    stop = Stop(transmitter=transmitter, topic=topic, stopped_on=stopped_on)
    writes.save(
        actor,
        stop,
        action="transmitter.stopped",
        summary=str(stop),
        reason=reason,
        topic=audit.topic_of(transmitter),
        private_to=transmitter.licensee_id,
    )
    return stop


@transaction.atomic
def lift_stop(*, actor: Actor, transmitter: Transmitter, topic: str, reason: str = "") -> None:
    """Let it go back on the air, unless another case holds it too. This records no power."""
    transmitter = hold(actor, transmitter)
    for stop in transmitter.stops.filter(topic=topic):
        writes.delete(
            actor,
            stop,
            action="transmitter.released",
            summary=f"The stop of {spell_date(stop.stopped_on)} was lifted",
            topic=audit.topic_of(transmitter),
            reason=reason,
            private_to=transmitter.licensee_id,
        )
