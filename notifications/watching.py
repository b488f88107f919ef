"""Whether a bounce would have reached us."""

from datetime import datetime

from django.conf import settings


def why_unwatched(sent_at: datetime) -> str:
    """Why a bounce of mail sent at that time could have gone unseen. Empty if it could not."""
    return "" if settings.IMAP_URL else "Bounces were not being read, since no mailbox is set up."
