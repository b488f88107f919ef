"""The view of any form that calls a service."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render, resolve_url

from core import effects, questions
from core.access import actor_of
from core.models import Submission
from core.writes import StaleVersion

# Takes the form's cleaned data; returns the record or the URL to show next.
Submit = Callable[[dict[str, Any]], models.Model | str]
_NOT_TYPED = ("csrfmiddlewaretoken", "confirmed_question")


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to. Unlike `request.POST or None`, an empty post still counts."""
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    submit: Submit,
    *,
    title: str,
    done: str = "",
    button: str = "Save",
    intro: str = "",
    back: models.Model | str = "",
    template: str = "core/form_page.html",
    context: Mapping[str, Any] | None = None,
    foresee: bool = False,
) -> HttpResponse:
    """Show the form; on a valid post call `submit`, and show its refusal beside what was typed.

    Check the permission before calling this, so that nobody fills in a form they cannot save.
    If `submit` asks questions (see `core.questions`), it is undone until the user confirms them.
    With `foresee`, it is also asked about if it would redetermine cases or send mail.
    """
    if foresee:
        submit = _foreseeing(request, submit)
    if form.is_valid():
        try:
            next_url = _submit_once(request, lambda: _confirmed(request, form, submit))
        except ValidationError as refusal:
            show_refusal(form, refusal)
        except questions.Unconfirmed as doubt:
            form.to_confirm = doubt.questions  # type: ignore[attr-defined]
        else:
            if done:
                messages.success(request, done)
            return redirect(next_url)
    page = {
        "form": form,
        "title": title,
        "button": button,
        "intro": intro,
        "back_url": resolve_url(back) if back else "",
        "back_record": back if isinstance(back, models.Model) else None,
    }
    return render(request, template, {**page, **(context or {})})


def nothing_to_do(request: HttpRequest, why: str, back: models.Model | str) -> HttpResponse:
    """In place of a form that could only be refused, as when it is opened from a stale page."""
    page = {"title": "There is nothing to do here", "why": why, "back_url": resolve_url(back)}
    return render(request, "core/nothing_to_do.html", page)


def show_refusal(form: forms.BaseForm, refusal: ValidationError) -> None:
    if isinstance(refusal, StaleVersion):
        # Once told, the user may save again on purpose.
        data = form.data.copy()  # type: ignore[attr-defined]
        data[form.add_prefix("version")] = refusal.current
        form.data = data
    by_field = getattr(refusal, "error_dict", None) or {NON_FIELD_ERRORS: [refusal]}
    for name, errors in by_field.items():
        visible = name in form.fields and not form[name].is_hidden
        form.add_error(name if visible else None, ValidationError(errors))


def _foreseeing(request: HttpRequest, submit: Submit) -> Submit:
    typed = [pair for pair in sorted(request.POST.lists()) if pair[0] not in _NOT_TYPED]

    def rehearsed(data: dict[str, Any]) -> models.Model | str:
        with effects.foreseeing(actor_of(request), repr((request.path, typed))):
            return submit(data)

    return rehearsed


def _confirmed(request: HttpRequest, form: forms.BaseForm, submit: Submit) -> models.Model | str:
    queued = getattr(messages.get_messages(request), "_queued_messages", [])
    count = len(queued)
    try:
        with questions.listening(request.POST.getlist("confirmed_question")):
            return submit(form.cleaned_data)
    except questions.Unconfirmed:
        # They would announce a write that is being undone. Django has no public way to drop them.
        del queued[count:]
        raise


@transaction.atomic
def _submit_once(request: HttpRequest, submit: Callable[[], models.Model | str]) -> str:
    """Posting the same drawn form twice saves once.

    Django masks the CSRF token afresh for each page, so it tells one drawing from the next.
    """
    if "csrfmiddlewaretoken" not in request.POST:
        return resolve_url(submit())
    uploads = [(file.name, file.size) for _, files in request.FILES.lists() for file in files]
    content = repr((request.path, sorted(request.POST.lists()), uploads))
    submission, is_new = Submission.objects.get_or_create(
        key=hashlib.sha256(content.encode()).hexdigest()
    )
    if is_new:
        submission.next_url = resolve_url(submit())
        submission.save()
    return submission.next_url
