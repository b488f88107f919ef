from datetime import timedelta

from accounts.links import Purpose

NOTICE_LINK = Purpose(
    "notice",
    route="notice-link",
    lifetime=timedelta(days=365),
    remedy="To acknowledge the notice or raise a concern, write to the licensee that sent it.",
)
