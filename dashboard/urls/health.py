from django.urls import path
from rest_framework.routers import SimpleRouter

from dashboard.views import health, mail_setup

urlpatterns = [
    path("healthz", health.healthz, name="healthz"),
    path("health/", health.health_page, name="health"),
    path("mail-setup/", mail_setup.setup_page, name="mail-setup"),
    path("mail-setup/test/", mail_setup.send_test, name="mail-test"),
]
router = SimpleRouter()
