from importlib import import_module

from django.urls import include, path
from rest_framework.routers import DefaultRouter

from core.api.document import DocumentView

# Each module has `urlpatterns` for its pages and `router` for its part of the API.
MODULES = [
    import_module(name)
    for name in (
        # First, since the API's index lists only the last set of routes under each prefix.
        "dashboard.urls.merging",
        "accounts.urls",
        "complaints.urls.cases",
        "complaints.urls.costs",
        "complaints.urls.deadlines",
        "complaints.urls.trust",
        "complaints.urls.work",
        "dashboard.urls.calendar",
        "dashboard.urls.health",
        "dashboard.urls.imports",
        "dashboard.urls.rules",
        "dashboard.urls.today",
        "notifications.urls",
        "plans.urls.checks",
        "plans.urls.plans",
        "stations.urls.areas",
        "stations.urls.protected",
        "stations.urls.sites",
    )
]

router = DefaultRouter()
router.include_format_suffixes = False
for module in MODULES:
    router.registry.extend(module.router.registry)

api = [path("schema/", DocumentView.as_view(), name="schema"), *router.urls]

urlpatterns = [
    path("api/v1/", include((api, "api"))),
    *(pattern for module in MODULES for pattern in module.urlpatterns),
]

handler403 = "dashboard.merging.stale.refused"
