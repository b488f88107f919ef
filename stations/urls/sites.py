from django.urls import path
from rest_framework.routers import SimpleRouter

from core.maps.views import counties
from stations.api.addresses import AddressLookUpViewSet
from stations.api.sites import PowerChangeViewSet, TowerViewSet, TransmitterViewSet
from stations.views import power, towers, transmitters
from stations.views import transmitter_edits as edits

urlpatterns = [
    path("maps/counties/", counties, name="map-counties"),
    path("towers/", towers.tower_list, name="tower-list"),
    path("towers/map/", towers.tower_points, name="tower-points"),
    path("towers/add/", towers.tower_add, name="tower-add"),
    path("towers/<int:pk>/", towers.tower_detail, name="tower-detail"),
    path("towers/<int:pk>/edit/", towers.tower_edit, name="tower-edit"),
    path("towers/<int:pk>/remove/", towers.tower_remove, name="tower-remove"),
    path("transmitters/", transmitters.transmitter_list, name="transmitter-list"),
    path("transmitters/map/", transmitters.transmitter_points, name="transmitter-points"),
    path("transmitters/add/", edits.transmitter_add, name="transmitter-add"),
    path("transmitters/<int:pk>/", transmitters.transmitter_detail, name="transmitter-detail"),
    path("transmitters/<int:pk>/edit/", edits.transmitter_edit, name="transmitter-edit"),
    path("transmitters/<int:pk>/move/", edits.transmitter_move, name="transmitter-move"),
    path("transmitters/<int:pk>/remove/", edits.transmitter_remove, name="transmitter-remove"),
    path("transmitters/<int:pk>/power/", power.power_add, name="power-add"),
    path("transmitters/power/<int:pk>/edit/", power.power_edit, name="power-edit"),
    path("transmitters/power/<int:pk>/date/", power.power_date, name="power-date"),
    path("transmitters/power/<int:pk>/remove/", power.power_remove, name="power-remove"),
    path("transmitters/power/<int:pk>/review/", power.power_review, name="power-review"),
]
router = SimpleRouter()
router.register("towers", TowerViewSet, basename="tower")
router.register("transmitters", TransmitterViewSet, basename="transmitter")
router.register("power-changes", PowerChangeViewSet, basename="power-change")
router.register("address-look-ups", AddressLookUpViewSet, basename="address-look-up")
