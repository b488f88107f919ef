from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from dashboard.imports import api, views

urlpatterns = [
    path("import/", views.import_list, name="import-list"),
    path("import/files/<int:pk>/", views.upload_detail, name="upload-detail"),
    path("import/files/<int:pk>/progress/", views.upload_progress, name="upload-progress"),
    path("import/files/<int:pk>/problems.csv", views.upload_problems, name="upload-problems"),
    path("import/files/<int:pk>/confirm/", views.upload_confirm, name="upload-confirm"),
    path("import/files/<int:pk>/discard/", views.upload_discard, name="upload-discard"),
    path("import/<slug:name>/", views.upload_add, name="upload-add"),
    re_path(
        r"^import/(?P<name>[a-z-]+)/template\.(?P<ending>csv|xlsx)$",
        views.import_template,
        name="import-template",
    ),
]

router = SimpleRouter()
router.register("imports", api.UploadViewSet, basename="upload")
router.register("import-kinds", api.ImportKindViewSet, basename="import-kind")
router.register("exports", api.ExportViewSet, basename="export")
