"""The transmitters and licensees near enough to a case to be offered as choices."""

from dataclasses import replace

from django.db.models import QuerySet
from django.utils.timezone import now

from accounts.models import Licensee
from complaints.assessing import facts_of
from complaints.models.cases import Complaint
from stations.models.sites import Transmitter
from stations.selectors import network


def possible_offenders(case: Complaint) -> QuerySet[Transmitter]:
    """Those near the receiver that were on the air on the day of receipt."""
    if case.veil:
        # What is near the receiver would place it, so the reader gets its own tower's.
        mates = Transmitter.objects.filter(tower=case.determination.readers_tower_id or 0)
        stations = network.with_ids(
            mates.filter(shared_from__lte=now()).values_list("id", flat=True)
        )
        stations = [station for station in stations if station.service == case.law.service]
    else:
        stations = network.for_complaint(case.law, replace(facts_of(case), offender_id=None))
    ids = {station.id for station in stations if station.watts_on(case.received_date)}
    rows = Transmitter.objects.filter(id__in=ids | {case.offending_transmitter_id or 0})
    return rows.select_related("licensee", "tower").order_by("name_key", "id")


def possible_parties(case: Complaint) -> QuerySet[Licensee]:
    ids = {
        *possible_offenders(case).values_list("licensee", flat=True),
        *case.parties.values_list("licensee", flat=True),
    }
    return Licensee.objects.filter(id__in=ids)
