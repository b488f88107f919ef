from django.urls import path
from rest_framework.routers import SimpleRouter

from notifications import api
from notifications.views import received, sent
from notifications.webhooks import views as webhooks

urlpatterns = [
    path("mail/", sent.message_list, name="message-list"),
    path("mail/retry-all/", sent.message_retry_all, name="message-retry-all"),
    path("mail/<int:pk>/", sent.message_detail, name="message-detail"),
    path("mail/<int:pk>/eml/", sent.message_file, name="message-eml"),
    path("mail/<int:pk>/attachments/<int:number>/", sent.message_file, name="message-attachment"),
    path("mail/<int:pk>/retry/", sent.message_retry, name="message-retry"),
    path("mail/<int:pk>/dismiss/", sent.message_dismiss, name="message-dismiss"),
    path("mail/<int:pk>/failures/", sent.message_failures, name="message-failures"),
    path("mail/<int:pk>/cancel/", sent.message_cancel, name="message-cancel"),
    path("mail/webhooks/<slug:name>/", webhooks.receive, name="mail-webhook"),
    path("mail/received/", received.incoming_list, name="incoming-list"),
    path("mail/received/<int:pk>/", received.incoming_detail, name="incoming-detail"),
    path("mail/received/<int:pk>/eml/", received.incoming_file, name="incoming-eml"),
    path(
        "mail/received/<int:pk>/attachments/<int:number>/",
        received.incoming_file,
        name="incoming-attachment",
    ),
    path("mail/received/<int:pk>/file/", received.incoming_match, name="incoming-file"),
    path("mail/received/<int:pk>/dismiss/", received.incoming_dismiss, name="incoming-dismiss"),
]

router = SimpleRouter()
router.register("messages", api.MessageViewSet, basename="message")
router.register("incoming-mail", api.IncomingViewSet, basename="incoming")
