"""What a tab that was open before a merge is told."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.views.defaults import permission_denied

from accounts.models import Licensee
from accounts.selectors import licensees
from complaints.models.cases import Complaint
from complaints.selectors.cases import visible_cases
from core.access import actor_of
from core.merged import MergedAway
from stations.models.sites import Tower
from stations.selectors.sites import towers

_VISIBLE: dict[type, Any] = {Complaint: visible_cases, Licensee: licensees, Tower: towers}
# Hidden fields and check boxes, which nobody typed.
_NOT_TYPED = {"csrfmiddlewaretoken", "confirmed_question", "version", "seen", "listed", "notify"}


def refused(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Every 403 page. For a merged record it leads on, and hands back what was typed."""
    if not isinstance(exception, MergedAway) or not request.user.is_authenticated:
        return permission_denied(request, exception)
    record = exception.record
    visible = _VISIBLE[type(record)](actor_of(request))
    page = {
        "title": f"{record} was merged",
        "refusal": str(exception),
        "record": record,
        "survivor": visible.filter(pk=record.merged_into_id).first(),
        "typed": [
            (capfirst(name.replace("_", " ")), value)
            for name, values in request.POST.lists()
            for value in values
            if value.strip() and name not in _NOT_TYPED and "password" not in name
        ],
    }
    return render(request, "dashboard/merging/stale.html", page, status=403)
