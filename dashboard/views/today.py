from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from accounts.selectors import today_of
from complaints.models.cases import Outcome
from complaints.privacy.veil import Veil
from complaints.selectors import tallies
from complaints.selectors.cases import open_cases, visible_cases
from core.access import Actor, actor_of
from core.agenda import Urgency
from core.maps import Map
from dashboard import agenda
from dashboard.first_steps import first_steps

SECTIONS = {
    Urgency.STOP: ("Shutdowns and early starts", "bad"),
    Urgency.NOW: ("Needs you now", "bad"),
    Urgency.SOON: ("Coming up", "warn"),
    Urgency.WAITING: ("Waiting for a fact or a decision", "info"),
}
MAPPED_CASES = 100


@require_safe
def today(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    day = today_of(actor)
    items = agenda.needs_attention(actor)
    lines = groupby(items, attrgetter("urgency"))
    is_emergency = bool(items) and items[0].urgency == Urgency.STOP
    context = {
        "title": "Today",
        "day": day,
        "first_steps": [] if is_emergency else first_steps(actor),
        "sections": [(*SECTIONS[urgency], list(theirs)) for urgency, theirs in lines],
        "ages": tallies.ages(day),
        "counts": _counts(actor, day),
        "case_map": _map(actor),
    }
    return render(request, "dashboard/today.html", context)


def _counts(actor: Actor, day: date) -> list[dict[str, Any]]:
    cases = reverse("complaint-list")

    def url(row: tallies.Tally, age: tallies.Age | None = None) -> str:
        covered = "yes" if row.is_covered else "no"
        query = {"state": "open", "outcome": row.outcome, "covered": covered}
        days = {"received_from": age.first, "received_to": age.last} if age else {}
        bounds = {name: day.isoformat() for name, day in days.items() if day}
        return f"{cases}?{urlencode(query | bounds)}"

    return [
        {
            "tally": row,
            "total": sum(row.by_age),
            "url": url(row),
            "cells": [
                (age, number, url(row, age))
                for age, number in zip(tallies.ages(day), row.by_age, strict=True)
            ],
        }
        for row in tallies.open_counts(actor, day)
    ]


def _map(actor: Actor) -> Map | None:
    placed = open_cases(visible_cases(actor)).filter(latitude__isnull=False)
    columns = ("id", "licensee", "reference", "outcome", "is_covered", "latitude", "longitude")
    rows: list[Any] = list(placed.values_list(*columns)[:MAPPED_CASES])
    hidden = Veil.of(actor).hidden(row[0] for row in rows if row[1] != actor.licensee_id)
    drawing = Map("The newest open cases")
    for pk, _, reference, outcome, is_covered, latitude, longitude in rows:
        if pk in hidden:
            continue
        label, tone = Outcome(outcome).look(is_covered=is_covered)
        drawing.marker(
            latitude,
            longitude,
            reference,
            detail=label,
            legend=label,
            tone=tone,
            url=reverse("complaint-detail", args=[pk]),
            labelled=False,
        )
    return drawing if drawing.features else None
