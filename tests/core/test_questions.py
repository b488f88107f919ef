import re

import pytest
from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import path

from accounts.models import Licensee
from core import files, questions
from core.views import form_page, posted
from rfdocket.urls import urlpatterns as product
from tests.support.people import client_of, make_licensee


class NameForm(forms.Form):
    name = forms.CharField()
    file = forms.FileField(required=False)


def add(request):
    def submit(data):
        make_licensee(data["name"])
        questions.warn("Only programs hear this.")
        if data["name"].isupper():
            questions.ask(f"{data['name']} is in capitals.")
            questions.ask("It looks like another.", url="/licensees/", link="Compare")
        if data["file"]:
            files.store(data["file"])
        messages.success(request, "It was added.")
        return "/profile/"

    form = NameForm(posted(request), request.FILES or None)
    return form_page(request, form, submit, title="Add")


urlpatterns = [path("add/", add), *product]
pytestmark = pytest.mark.urls(__name__)


def keys_in(page):
    return re.findall(r'name="confirmed_question" value="(\w+)"', page.text)


def test_a_write_with_no_question_is_saved_at_once(staff):
    assert client_of(staff).post("/add/", {"name": "Delta"}).status_code == 302


def test_all_questions_are_asked_together_and_confirmed_once(staff):
    client, sent = client_of(staff), {"name": "DELTA", "csrfmiddlewaretoken": "x"}
    page = client.post("/add/", sent)
    assert "DELTA is in capitals." in page.text
    assert "It looks like another." in page.text
    assert "It was added." not in page.text
    assert not Licensee.objects.filter(name="DELTA").exists()

    saved = client.post("/add/", sent | {"confirmed_question": keys_in(page)}, follow=True)
    assert saved.text.count("It was added.") == 1
    assert Licensee.objects.filter(name="DELTA").exists()


def test_a_confirmation_does_not_cover_another_doubtful_value(staff):
    client = client_of(staff)
    keys = keys_in(client.post("/add/", {"name": "DELTA"}))
    page = client.post("/add/", {"name": "<B>ECHO", "confirmed_question": keys})
    assert "&lt;B&gt;ECHO is in capitals." in page.text


def test_no_file_is_kept_for_a_write_that_awaits_confirmation(staff, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    upload = SimpleUploadedFile("a.txt", b"text")
    page = client_of(staff).post("/add/", {"name": "DELTA", "file": upload})
    assert "choose it again" in page.text
    assert list(tmp_path.iterdir()) == []
