from django.urls import path
from rest_framework.routers import SimpleRouter

from complaints.api.trust import TrustViewSet
from complaints.views import trust

_GIVE, _END = {"granted": True}, {"granted": False}

urlpatterns = [
    path("trust/", trust.trust_list, name="trust-list"),
    path("trust/new/", trust.add, name="trust-add"),
    path("trust/<int:licensee_id>/give/", trust.decide, _GIVE, name="trust-give"),
    path("trust/<int:licensee_id>/end/", trust.decide, _END, name="trust-end"),
    path("cases/<int:pk>/trust/<int:licensee_id>/", trust.decide, _GIVE, name="case-trust"),
]

router = SimpleRouter()
router.register("trusts", TrustViewSet, basename="trust")
