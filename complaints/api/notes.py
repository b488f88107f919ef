from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from complaints.api.case_serializers import NoteSerializer
from complaints.api.veiled import VeiledViewSet
from complaints.models.cases import Note
from complaints.selectors.cases import notes_of, visible_cases
from complaints.services.notes import strike_note
from core.access import Actor
from core.api.views import ReasonSerializer


class NoteViewSet(mixins.RetrieveModelMixin, VeiledViewSet[Note]):
    """One note. A case's notes are listed and added at `complaints/ID/notes/`."""

    serializer_class = NoteSerializer

    def visible(self, actor: Actor) -> QuerySet[Note]:
        note = Note.objects.filter(pk=self.kwargs.get("pk", 0)).first()
        cases = visible_cases(actor).filter(pk=note.complaint_id) if note else ()
        return next((notes_of(actor, case) for case in cases), Note.objects.none())

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def strike(self, request: Request, pk: str) -> Response:
        """Void a mistaken note."""
        note = strike_note(
            actor=self.actor, note=self.get_object(), **self.validated(ReasonSerializer)
        )
        return Response(self.get_serializer(note).data)
