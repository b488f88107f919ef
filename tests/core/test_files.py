import io

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from core import files

pytestmark = pytest.mark.django_db


def headers_of(stored):
    response = files.serve(stored)
    response.file_to_stream.close()
    return response.headers


@pytest.mark.parametrize("name", ["page.html", "drawing.svg", "photo.png"])
def test_markup_is_only_ever_a_download_whatever_its_name(name):
    headers = headers_of(
        files.store(SimpleUploadedFile(name, b"<svg><script/></svg>", "image/png"))
    )

    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"].startswith("attachment")


def test_a_real_picture_is_shown():
    picture = io.BytesIO()
    Image.new("RGB", (2, 2)).save(picture, "PNG")

    headers = headers_of(files.store(SimpleUploadedFile("roof.png", picture.getvalue())))

    assert headers["Content-Type"] == "image/png"
    assert "sandbox" in headers["Content-Security-Policy"]


def test_a_file_over_the_limit_is_refused_with_both_sizes(settings):
    settings.RFDOCKET_UPLOAD_LIMIT_MB = 1

    with pytest.raises(ValidationError, match=r"big\.bin is 1\.5 MB; the limit is 1 MB"):
        files.store(SimpleUploadedFile("big.bin", bytes(1_500_000)))
