"""The FCC's lines of the borders with Canada and Mexico."""

from django.db import models


class BorderLine(models.Model):
    country = models.CharField(max_length=20, unique=True)
    lines = models.BinaryField(help_text="A MultiLineString in degrees, as well-known binary.")
    length_km = models.FloatField("length (km)")
    sha256 = models.CharField(max_length=64, help_text="Of the lines, for the audit trail.")

    def __str__(self) -> str:
        return f"Border with {self.country}"
