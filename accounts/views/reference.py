from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.api.reference import reference


def reference_page(request: HttpRequest) -> HttpResponse:
    """Drawn on the server, so that it needs no script, no network and no gap in the policy."""
    context = {"title": "API", "api": reference(), "base_url": settings.RFDOCKET_BASE_URL}
    return render(request, "accounts/api_reference.html", context)
