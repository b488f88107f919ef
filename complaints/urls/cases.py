from django.urls import path
from rest_framework.routers import SimpleRouter

from complaints.api.cases import ComplaintViewSet
from complaints.views import cases, decisions, intake, like_cases

urlpatterns = [
    path("cases/", cases.case_list, name="complaint-list"),
    path("cases/new/", intake.log, name="complaint-add"),
    path("cases/new/preview/", intake.preview, name="complaint-preview"),
    path("cases/<int:pk>/", cases.case_detail, name="complaint-detail"),
    path("cases/<int:pk>/edit/", intake.correct, name="complaint-edit"),
    path("cases/<int:pk>/edit/preview/", intake.preview, name="complaint-edit-preview"),
    path(
        "cases/<int:pk>/determinations/<int:determination_pk>/",
        cases.determination_detail,
        name="determination-detail",
    ),
    path("cases/<int:pk>/assign/", decisions.assign, name="complaint-assign"),
    path("cases/<int:pk>/notes/", decisions.add_note, name="complaint-note"),
    path("cases/<int:pk>/offender/", decisions.name_offender, name="complaint-offender"),
    path("cases/<int:pk>/disclose/", decisions.disclose, name="complaint-disclose"),
    path("cases/<int:pk>/send/", decisions.send_determination, name="complaint-send"),
    path("cases/<int:pk>/review/", decisions.review, name="complaint-review"),
    path(
        "cases/<int:pk>/disclose-all/<int:licensee_pk>/",
        like_cases.disclose_all,
        name="complaint-disclose-all",
    ),
    path("cases/<int:pk>/review-all/", like_cases.review_all, name="complaint-review-all"),
    path("licensees/<int:pk>/send-waiting/", like_cases.send_waiting, name="licensee-send-waiting"),
    path("cases/<int:pk>/overrule/", decisions.overrule, name="complaint-overrule"),
]

router = SimpleRouter()
router.register("complaints", ComplaintViewSet, basename="complaint")
