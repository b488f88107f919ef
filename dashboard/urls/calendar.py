from django.urls import path
from rest_framework.routers import SimpleRouter

from dashboard.calendar import views
from dashboard.calendar.api import CalendarViewSet

urlpatterns = [
    path("calendar/", views.month_page, name="calendar"),
    path("calendar/<int:year>/<int:month>/", views.month_page, name="calendar-month"),
    path("calendar/<int:year>/<int:month>/<int:day>/", views.day_page, name="calendar-day"),
    path("calendar/feed/", views.feed_page, name="calendar-feed"),
    path("calendar/feed/start/", views.start_feed, name="calendar-feed-start"),
    path("calendar/feed/stop/", views.stop_feed, name="calendar-feed-stop"),
    path("link/calendar/<str:token>/deadlines.ics", views.feed_file, name="calendar-link"),
]

router = SimpleRouter()
router.register("calendar", CalendarViewSet, basename="calendar")
