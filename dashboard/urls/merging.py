from django.urls import path
from rest_framework.routers import SimpleRouter

from dashboard.merging import api, views

urlpatterns = [
    path("licensees/<int:pk>/merge/", views.licensee_merge, name="licensee-merge"),
    path("towers/<int:pk>/merge/", views.tower_merge, name="tower-merge"),
    path("cases/<int:pk>/merge/", views.case_merge, name="complaint-merge"),
]

router = SimpleRouter()
router.register("licensees", api.LicenseeMergeViewSet, basename="duplicate-licensee")
router.register("towers", api.TowerMergeViewSet, basename="duplicate-tower")
router.register("complaints", api.CaseMergeViewSet, basename="duplicate-complaint")
