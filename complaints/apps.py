from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate

from core import search


class ComplaintsConfig(AppConfig):
    name = "complaints"

    def ready(self) -> None:
        # Models cannot be imported until every app is loaded.
        from accounts import handover
        from complaints.services import handover as caseload

        handover.caseload = caseload
        post_migrate.connect(self.index_cases, sender=self)

    def index_cases(self, using: str, **details: Any) -> None:
        search.ensure_index(self.get_model("Complaint"), connections[using])
