from typing import Any

from django.db import transaction

from core import writes
from core.access import Actor, require_admin
from core.models import SiteSettings


@transaction.atomic
def change_settings(*, actor: Actor, version: int | None = None, **changes: Any) -> SiteSettings:
    require_admin(actor)
    # The defaults are saved first, so that the first change has a "before" like any other.
    row = SiteSettings.objects.first() or SiteSettings.objects.get_or_create(pk=1)[0]
    row = writes.lock(row, version=version)
    writes.save(actor, row, changes, action="settings.changed", summary="Changed the settings")
    return row
