from copy import copy
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from accounts.forms.licensees import SettingsForm
from accounts.services.site import change_settings
from core.access import actor_of, require_admin
from core.selectors import site_settings
from core.views import form_page, posted


def settings_page(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    require_admin(actor)
    current = site_settings()

    def submit(data: dict[str, Any]) -> str:
        change_settings(actor=actor, **data)
        return "site-settings"

    return form_page(
        request,
        SettingsForm(posted(request), instance=copy(current), initial={"version": current.version}),
        submit,
        title="Settings",
        done="The settings are saved.",
        template="accounts/settings.html",
        context={
            "current": current,
            "base_url": settings.RFDOCKET_BASE_URL,
            "sender": settings.DEFAULT_FROM_EMAIL,
            "sends_mail": bool(settings.EMAIL_URL),
            "reads_mail": bool(settings.IMAP_URL),
        },
        foresee=True,
    )
