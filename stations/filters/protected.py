import django_filters
from django.db.models import Q, QuerySet

from rulebook.site_checks.tv_exposure import PROTECTED_CHANNELS
from stations.models.protected import TvStation


class TvStationFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Call sign or place", method="search", max_length=200)
    channel = django_filters.ChoiceFilter(
        label="Channel", choices=[(n, str(n)) for n in PROTECTED_CHANNELS], empty_label="Any"
    )

    def search(self, rows: QuerySet[TvStation], name: str, text: str) -> QuerySet[TvStation]:
        return rows.filter(
            Q(call_sign__icontains=text)
            | Q(community__icontains=text)
            | Q(licensee__icontains=text)
        )


class TelemetryFilter(django_filters.FilterSet):
    q = django_filters.CharFilter("name", "icontains", label="Name", max_length=200)
