from django.urls import path
from rest_framework.routers import SimpleRouter

from stations.api.areas import HolderViewSet, ServiceAreaViewSet
from stations.views import areas

urlpatterns = [
    path("service-areas/", areas.area_list, name="area-list"),
    path("service-areas/add/", areas.area_form, name="area-add"),
    path("service-areas/<int:pk>/", areas.area_detail, name="area-detail"),
    path("service-areas/<int:pk>/edit/", areas.area_form, name="area-edit"),
    path("service-areas/<int:pk>/confirm/", areas.area_confirm, name="area-confirm"),
    path("service-areas/holders/<int:pk>/", areas.holder_detail, name="holder-detail"),
    path("service-areas/holders/<int:pk>/edit/", areas.holder_edit, name="holder-edit"),
    path("service-areas/holders/<int:pk>/contact/", areas.holder_contact, name="holder-contact"),
]
router = SimpleRouter()
router.register("service-areas", ServiceAreaViewSet, basename="area")
router.register("area-holders", HolderViewSet, basename="holder")
