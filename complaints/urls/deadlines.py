from django.urls import path
from rest_framework.routers import SimpleRouter

from complaints.api.deadlines import TargetViewSet
from complaints.views import deadlines

urlpatterns = [
    path("calendar/targets/", deadlines.target_list, name="target-list"),
    path(
        "cases/<int:case_pk>/targets/<int:pk>/extend/",
        deadlines.target_extend,
        name="target-extend",
    ),
]

router = SimpleRouter()
router.register("targets", TargetViewSet, basename="target")
