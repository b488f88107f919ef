from django.urls import path
from rest_framework.routers import SimpleRouter

from dashboard.api.today import TodayViewSet
from dashboard.views.today import today

urlpatterns = [path("", today, name="today")]

router = SimpleRouter()
router.register("today", TodayViewSet, basename="today")
