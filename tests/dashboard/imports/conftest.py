import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from dashboard.models.imports import Upload
from tests.support.people import client_of
from tests.support.tables import TRANSMITTERS


@pytest.fixture(autouse=True)
def own_folder(settings, tmp_path):
    settings.RFDOCKET_HOME = tmp_path


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    """Makes a request, and then does what waits for its commit."""

    def committing(request, *args, **kwargs):
        with django_capture_on_commit_callbacks(execute=True):
            return request(*args, **kwargs)

    return committing


@pytest.fixture
def send(staff, committing):
    def send(content=TRANSMITTERS, *, user=staff, kind="transmitters", **options):
        file = SimpleUploadedFile(
            "sites.csv", content.encode() if type(content) is str else content
        )
        response = committing(client_of(user).post, f"/import/{kind}/", {"file": file, **options})
        upload = Upload.objects.latest("id")
        assert response.url == upload.get_absolute_url()
        return upload

    return send
