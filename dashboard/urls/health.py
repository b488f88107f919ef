from django.urls import path
from rest_framework.routers import SimpleRouter

from dashboard.views import health

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("health/", health.health_page, name="health"),
]
router = SimpleRouter()
