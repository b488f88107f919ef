from django.urls import include, path
from rest_framework.routers import SimpleRouter

from complaints.api.notes import NoteViewSet
from complaints.api.work import records as api
from complaints.api.work.steps import CaseStepViewSet
from complaints.views.work import complainant, documents, records, shutdown, steps, voiding

_of_a_case = [
    path("investigate/", steps.investigate, name="case-investigate"),
    path("resolve/", steps.resolve, name="case-resolve"),
    path("confirm/", steps.confirm, name="case-confirm"),
    path("not-fixed/", steps.not_fixed, name="case-not-fixed"),
    path("close/", steps.close, name="case-close"),
    path("reopen/", steps.reopen, name="case-reopen"),
    path("advice/", steps.give_advice, name="case-advice"),
    path("remedies/add/", steps.try_remedy, name="remedy-add"),
    path("remedies/<int:remedy_pk>/result/", steps.record_result, name="remedy-result"),
    path("remedies/<int:remedy_pk>/strike/", voiding.void_remedy, name="remedy-strike"),
    path("notes/<int:note_pk>/strike/", voiding.void_note, name="note-strike"),
    path("call/", records.record_contact, name="case-contact"),
    path("visit/", records.record_visit, name="case-visit"),
    path("measurement/", records.record_measurement, name="case-measurement"),
    path("work/<int:activity_pk>/strike/", records.strike, name="activity-strike"),
    path("mark-read/", records.mark_read, name="case-mark-read"),
    path("files/add/", records.attach, name="attachment-add"),
    path("files/<int:attachment_pk>/", records.attachment_file, name="attachment-file"),
    path("files/<int:attachment_pk>/remove/", records.remove_attachment, name="attachment-remove"),
    path("shutdown/", shutdown.declare, name="shutdown-add"),
    path("shutdown/<int:shutdown_pk>/decide/", shutdown.decide, name="shutdown-decide"),
    path("shutdown/<int:shutdown_pk>/stop/", shutdown.stop, name="shutdown-stop"),
    path("shutdown/<int:shutdown_pk>/resume/", shutdown.resume, name="shutdown-resume"),
    path("advice.pdf", documents.advice_pdf, name="case-advice-pdf"),
    path("file.pdf", documents.case_file_pdf, name="case-file-pdf"),
    path("file.zip", documents.case_file_zip, name="case-file-zip"),
    path("erase/", documents.erase, name="case-erase"),
]

urlpatterns = [
    path("cases/<int:pk>/", include(_of_a_case)),
    path("cases/log/", documents.log, name="complaint-log"),
    path("cases/replies/", records.reply_list, name="reply-list"),
    path("link/case/<str:token>/", complainant.status, name="complainant-status"),
]

router = SimpleRouter()
router.register("complaints", CaseStepViewSet, basename="case-step")
router.register("activities", api.ActivityViewSet, basename="activity")
router.register("remedies", api.RemedyViewSet, basename="remedy")
router.register("notes", NoteViewSet, basename="note")
router.register("attachments", api.AttachmentViewSet, basename="attachment")
router.register("replies", api.ReplyViewSet, basename="reply")
router.register("shutdowns", api.ShutdownViewSet, basename="shutdown")
