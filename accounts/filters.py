"""The filters behind each list's page, export and API."""

import django_filters as filters
from django.db.models import Q, QuerySet

from accounts.choices import SERVICES
from accounts.models import Contact, Licensee, User
from core.access import Role
from core.text import name_key


class LicenseeFilter(filters.FilterSet):
    q = filters.CharFilter(label="Name or FRN", method="search", max_length=200)
    service = filters.ChoiceFilter(
        label="Radio service",
        field_name="services",
        lookup_expr="icontains",
        choices=list(SERVICES.items()),
        empty_label="Any",
    )

    def search(self, rows: QuerySet[Licensee], name: str, text: str) -> QuerySet[Licensee]:
        return rows.filter(Q(name_key__contains=name_key(text)) | Q(frn__contains=text))


class ContactFilter(filters.FilterSet):
    class Meta:
        model = Contact
        fields = ["licensee"]


class UserFilter(filters.FilterSet):
    q = filters.CharFilter(label="Search", method="search", max_length=200)
    role = filters.ChoiceFilter(label="Role", choices=Role.choices, empty_label="Any")

    def search(self, rows: QuerySet[User], name: str, text: str) -> QuerySet[User]:
        return rows.filter(
            Q(name__icontains=text)
            | Q(email__icontains=text)
            | Q(licensee__name_key__contains=name_key(text))
        )
