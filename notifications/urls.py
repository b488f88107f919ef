from django.urls import path
from rest_framework.routers import SimpleRouter

from notifications import views

urlpatterns = [
    path("mail/", views.message_list, name="message-list"),
    path("mail/<int:pk>/", views.message_detail, name="message-detail"),
    path("mail/<int:pk>/eml/", views.message_file, name="message-eml"),
    path("mail/<int:pk>/attachments/<int:number>/", views.message_file, name="message-attachment"),
    path("mail/<int:pk>/retry/", views.message_retry, name="message-retry"),
    path("mail/<int:pk>/dismiss/", views.message_dismiss, name="message-dismiss"),
    path("mail/<int:pk>/cancel/", views.message_cancel, name="message-cancel"),
    path("mail/received/", views.incoming_list, name="incoming-list"),
    path("mail/received/<int:pk>/", views.incoming_detail, name="incoming-detail"),
    path("mail/received/<int:pk>/eml/", views.incoming_file, name="incoming-eml"),
    path(
        "mail/received/<int:pk>/attachments/<int:number>/",
        views.incoming_file,
        name="incoming-attachment",
    ),
]

router = SimpleRouter()
