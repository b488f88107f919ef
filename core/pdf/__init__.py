"""Letters and reports as PDF files."""

from core.pdf.document import Document
from core.pdf.responses import pdf_response

__all__ = ["Document", "pdf_response"]
