import logging

from notifications.text import mask_links


class MaskingFormatter(logging.Formatter):
    """An error on a signed link's page would otherwise hand the link to whoever reads the log."""

    def format(self, record: logging.LogRecord) -> str:
        return mask_links(super().format(record))
