from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import selectors
from accounts.access import require_maintainer
from accounts.api.bodies import LicenseeField, VersionedSerializer
from accounts.choices import SERVICES
from accounts.filters import ContactFilter, LicenseeFilter
from accounts.models import Contact, Licensee
from accounts.services import licensees
from accounts.services.contact_changes import confirm_contact
from accounts.services.site import change_settings
from core import values
from core.access import Actor, Role, require_admin, require_role
from core.api.fields import ParsedField
from core.api.views import ActorViewSet, HistoryViewSet
from core.models import SiteSettings
from core.selectors import site_settings


class LicenseeSerializer(VersionedSerializer[Licensee]):
    frn = ParsedField(parse=values.parse_frn, required=False, allow_blank=True)
    services = serializers.ListField(
        child=serializers.ChoiceField(list(SERVICES)), required=False, max_length=len(SERVICES)
    )

    class Meta:
        model = Licensee
        fields = [
            "id",
            "version",
            "name",
            "frn",
            "services",
            "postal_address",
            "phone",
            "time_zone",
            *licensees.COMMITMENTS,
            "merged_into",
        ]


class LicenseeViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HistoryViewSet[Licensee]):
    """Every user reads every licensee. A manager keeps their own, and any that has no users."""

    serializer_class = LicenseeSerializer
    filterset_class = LicenseeFilter

    def visible(self, actor: Actor) -> QuerySet[Licensee]:
        is_list = self.action == "list"
        return selectors.licensees(actor) if is_list else selectors.licensees_ever(actor)

    def create(self, request: Request) -> Response:
        require_role(self.actor, Role.MANAGER)
        details = self.validated(LicenseeSerializer)
        details.pop("version", None)
        licensee = licensees.add_licensee(actor=self.actor, **details)
        return Response(LicenseeSerializer(licensee).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        licensee = self.get_object()
        require_maintainer(self.actor, licensee, Role.MANAGER)
        changes = self.validated(LicenseeSerializer, partial=True)
        licensee = licensees.change_licensee(actor=self.actor, licensee=licensee, **changes)
        return Response(LicenseeSerializer(licensee).data)

    def destroy(self, request: Request, pk: str) -> Response:
        licensees.remove_licensee(actor=self.actor, licensee=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)


class ContactSerializer(VersionedSerializer[Contact]):
    is_confirmed = serializers.SerializerMethodField(
        help_text="For the reader's licensee. Until then it gets no details and accepts no debts."
    )

    class Meta:
        model = Contact
        fields = [
            "id",
            "version",
            "licensee",
            "name",
            "email",
            "phone",
            "gets_case_mail",
            "is_coordinator",
            "from_outside",
            "is_confirmed",
            "entered_by",
            "entered_at",
        ]
        read_only_fields = ["licensee"]

    def get_is_confirmed(self, contact: Contact) -> bool:
        return contact.is_confirmed(self.context["request"].user.licensee_id)


class ContactConfirmationSerializer(serializers.Serializer[Any]):
    version = serializers.IntegerField(
        required=False, help_text="The one that you checked; 409 if the contact has changed since."
    )


class NewContactSerializer(ContactSerializer):
    licensee = LicenseeField()


class ContactViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet[Contact]):
    """Who gets a licensee's mail. A PATCH by its own manager confirms one entered from outside."""

    serializer_class = ContactSerializer
    filterset_class = ContactFilter

    def visible(self, actor: Actor) -> QuerySet[Contact]:
        return selectors.contacts(actor)

    @extend_schema(request=NewContactSerializer)
    def create(self, request: Request) -> Response:
        require_role(self.actor, Role.MANAGER)
        details = self.validated(NewContactSerializer)
        details.pop("version", None)
        contact = licensees.add_contact(actor=self.actor, **details)
        return Response(self.get_serializer(contact).data, status.HTTP_201_CREATED)

    def partial_update(self, request: Request, pk: str) -> Response:
        contact = self.get_object()
        require_maintainer(self.actor, contact.licensee, Role.MANAGER)
        changes = self.validated(ContactSerializer, partial=True)
        contact = licensees.change_contact(actor=self.actor, contact=contact, **changes)
        return Response(self.get_serializer(contact).data)

    @extend_schema(request=ContactConfirmationSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Confirm an address that a third party entered: for your licensee, or for all if you
        are an administrator.
        """
        contact = self.get_object()
        require_role(self.actor, Role.MANAGER)
        seen = self.validated(ContactConfirmationSerializer)
        contact = confirm_contact(actor=self.actor, contact=contact, **seen)
        return Response(self.get_serializer(contact).data)

    def destroy(self, request: Request, pk: str) -> Response:
        licensees.remove_contact(actor=self.actor, contact=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)


class SettingsSerializer(VersionedSerializer[SiteSettings]):
    class Meta:
        model = SiteSettings
        fields = ["version", "online_maps", "border_km", "newcomer_days"]


class SettingsViewSet(ActorViewSet[Any]):
    """The choices for the whole install, for administrators."""

    serializer_class = SettingsSerializer

    @action(detail=False, filter_backends=[])
    def site(self, request: Request) -> Response:
        require_admin(self.actor)
        return Response(SettingsSerializer(site_settings()).data)

    @site.mapping.patch
    def change_site(self, request: Request) -> Response:
        require_admin(self.actor)
        changes = self.validated(SettingsSerializer, partial=True)
        return Response(SettingsSerializer(change_settings(actor=self.actor, **changes)).data)
