from django.urls import path
from rest_framework.routers import SimpleRouter

from plans.api.checks import EvidenceViewSet, PlanChecksViewSet
from plans.views import checks

urlpatterns = [
    path("plans/<int:pk>/checks/<slug:key>/<slug:kind>/", checks.record, name="check-record"),
    path("plans/evidence/<int:pk>/withdraw/", checks.withdraw, name="check-withdraw"),
    path("plans/evidence/<int:pk>/file/", checks.download, name="check-file"),
]
router = SimpleRouter()
router.register("plans", PlanChecksViewSet, basename="plan-site")
router.register("site-check-evidence", EvidenceViewSet, basename="check-evidence")
