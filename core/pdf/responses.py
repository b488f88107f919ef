from io import BytesIO

from django.http import FileResponse


def pdf_response(content: bytes, filename: str) -> FileResponse:
    return FileResponse(
        BytesIO(content), as_attachment=True, filename=filename, content_type="application/pdf"
    )
