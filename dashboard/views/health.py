from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from dashboard import sweep
from dashboard.health import CHECKS
from dashboard.models.health import Heartbeat


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """200 or 503, naming each check and no more, since anyone may ask.

    `?only=database` suits a probe that restarts the web process, which cures none of the others.
    """
    asked = request.GET.getlist("only") or list(CHECKS)
    if not set(asked) <= {"database", *CHECKS}:
        return JsonResponse({"only": f"Choose from database, {', '.join(CHECKS)}."}, status=400)
    passed = {"database": True}
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
        passed |= {name: not CHECKS[name].find_fault() for name in asked if name in CHECKS}
    except Error:
        passed = {"database": False}
    words = {name: "ok" if ok else "failing" for name, ok in passed.items()}
    is_well = all(passed.values())
    answer = {"status": "ok" if is_well else "failing", "checks": words}
    return JsonResponse(answer, status=200 if is_well else 503)


@require_safe
def health_page(request: HttpRequest) -> HttpResponse:
    beats = Heartbeat.objects.in_bulk()
    page = {
        "title": "Health",
        "checks": [(check.label, check.find_fault()) for check in CHECKS.values()],
        "steps": [(name, beats.get(name)) for name in sweep.STEPS],
    }
    return render(request, "dashboard/health.html", page)
