from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from core.access import Role, actor_of, require_role
from core.tables import ImportKind
from core.views import form_page, posted
from dashboard.imports import downloads, progress, selectors, services, work
from dashboard.imports.forms import ReadingForm, UploadForm
from dashboard.imports.preview import TONES, preview_of
from dashboard.kinds import IMPORT_KINDS
from dashboard.models.imports import Upload


@require_safe
def import_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    require_role(actor, Role.STAFF)
    recent = [
        (upload, IMPORT_KINDS[upload.kind], state := work.state_of(upload), TONES[state])
        for upload in selectors.uploads(actor).defer("stored_report")[: services.MOST_WAITING * 2]
    ]
    every = selectors.import_kinds(actor)
    kinds = every if "all" in request.GET else selectors.own_kinds(actor)
    hides_some = len(kinds) < len(every)
    context = {"title": "Import", "kinds": kinds, "hides_some": hides_some, "recent": recent}
    return render(request, "dashboard/imports/list.html", context)


@require_safe
def import_template(request: HttpRequest, name: str, ending: str) -> StreamingHttpResponse:
    return downloads.template(actor_of(request), _kind(request, name), ending)


def upload_add(request: HttpRequest, name: str) -> HttpResponse:
    actor, kind = actor_of(request), _kind(request, name)
    form = UploadForm(posted(request), request.FILES or None, kind=kind)
    return form_page(
        request,
        form,
        lambda data: services.upload_file(
            actor=actor, kind=name, file=data["file"], options=form.options()
        ),
        title=f"Import: {kind.title}",
        intro="You will see what would change before anything is saved.",
        button="Upload and preview",
        back="import-list",
        template="dashboard/imports/upload.html",
        context={"kind": kind, "columns": selectors.offered_columns(actor, kind)},
    )


def upload_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor, upload = actor_of(request), _upload(request, pk)
    kind = IMPORT_KINDS[upload.kind]
    columns = selectors.offered_columns(actor, kind)
    form = ReadingForm(posted(request), upload=upload, kind=kind, columns=columns)
    return form_page(
        request,
        form,
        lambda data: services.check_again(
            actor=actor, upload=upload, reading=form.reading(), options=form.options()
        ),
        title=upload.file_name,
        template="dashboard/imports/detail.html",
        context={"kind": kind, **preview_of(upload)},
    )


@require_safe
def upload_progress(request: HttpRequest, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    if work.state_of(upload) not in Upload.BUSY:
        return HttpResponseClientRefresh()
    step = progress.read_step(upload.progress_path)
    return render(request, "dashboard/imports/_progress.html", {"step": step})


@require_safe
def upload_problems(request: HttpRequest, pk: int) -> StreamingHttpResponse:
    return downloads.problems(_upload(request, pk).report)


@require_POST
def upload_confirm(request: HttpRequest, pk: int) -> HttpResponse:
    upload, seen = _upload(request, pk), request.POST.get("version", "")
    version = int(seen) if seen.isdecimal() and len(seen) < 10 else None
    with _refusal_as_message(request):
        services.confirm(actor=actor_of(request), upload=upload, version=version)
    return redirect(upload)


@require_POST
def upload_discard(request: HttpRequest, pk: int) -> HttpResponse:
    upload = _upload(request, pk)
    with _refusal_as_message(request):
        services.discard(actor=actor_of(request), upload=upload)
        messages.success(request, f"{upload} has been removed from the server.")
        return redirect("import-list")
    return redirect(upload)


def _kind(request: HttpRequest, name: str) -> ImportKind:
    if name not in IMPORT_KINDS:
        raise Http404("There is no such kind of import.")
    return selectors.allowed_kind(actor_of(request), name)


def _upload(request: HttpRequest, pk: int) -> Upload:
    return get_object_or_404(selectors.uploads(actor_of(request)), pk=pk)


@contextmanager
def _refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
