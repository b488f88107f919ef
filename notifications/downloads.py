from io import BytesIO

from django.http import FileResponse

from notifications import selectors
from notifications.models import Incoming, Message


def download(mail: Message | Incoming, number: int | None) -> FileResponse:
    """One attachment, or with no number the whole mail. Neither can run as a page."""
    if number is None:
        name, content = f"{mail._meta.model_name}-{mail.pk}.eml", selectors.eml_of(mail)
    else:
        attachment = selectors.attachment_of(mail, number)
        name, content = attachment.name, attachment.content
    response = FileResponse(
        BytesIO(content), as_attachment=True, filename=name, content_type="application/octet-stream"
    )
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response["Cache-Control"] = "private, no-cache"
    return response
