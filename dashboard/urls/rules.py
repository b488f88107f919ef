from django.urls import path
from rest_framework.routers import SimpleRouter

from dashboard.api.rules import RuleViewSet
from dashboard.views import rules

urlpatterns = [
    path("rules/", rules.rule_list, name="rule-list"),
    path("rules/<slug:slug>/end/", rules.rule_end, name="rule-end"),
    path("rules/<slug:slug>/end/remove/", rules.rule_end_remove, name="rule-end-remove"),
]

router = SimpleRouter()
router.register("rules", RuleViewSet, basename="rule")
