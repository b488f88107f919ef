from django.urls import path
from rest_framework.routers import SimpleRouter

from core.maps.views import counties

urlpatterns = [path("maps/counties/", counties, name="map-counties")]
router = SimpleRouter()
