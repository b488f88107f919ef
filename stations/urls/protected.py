from rest_framework.routers import SimpleRouter

from stations.api.protected import TelemetryReceiverViewSet, TvStationViewSet
from stations.views.protected import TELEMETRY, TV_STATIONS

urlpatterns = [*TV_STATIONS.urls("tv-stations"), *TELEMETRY.urls("telemetry")]
router = SimpleRouter()
router.register("tv-stations", TvStationViewSet, basename="tv-station")
router.register("telemetry-receivers", TelemetryReceiverViewSet, basename="telemetry")
