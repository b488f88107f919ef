from notifications.compose import Attachment, Draft
from notifications.services.erasure import erase_details, erase_mentions
from notifications.services.queueing import queue_message, queue_messages
from notifications.services.remedies import cancel_message, dismiss_failure, try_again
from notifications.services.unmatched import dismiss_unmatched, file_under
from notifications.text import render_text

__all__ = [
    "Attachment",
    "Draft",
    "cancel_message",
    "dismiss_failure",
    "dismiss_unmatched",
    "erase_details",
    "erase_mentions",
    "file_under",
    "queue_message",
    "queue_messages",
    "render_text",
    "try_again",
]
