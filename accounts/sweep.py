from django.contrib.sessions.models import Session
from django.utils import timezone


def run() -> None:
    """Drop expired sessions, which Django leaves to a scheduled job."""
    expired = Session.objects.filter(expire_date__lt=timezone.now())
    if expired.exists():
        expired.delete()
