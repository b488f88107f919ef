from django.urls import path
from rest_framework.routers import SimpleRouter

from accounts.api.licensees import ContactViewSet, LicenseeViewSet, SettingsViewSet
from accounts.api.people import TokenViewSet, UserViewSet
from accounts.views import confirming, licensees, people, profile, reference, signing_in, site

urlpatterns = [
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", signing_in.code_page, name="sign-in-code"),
    path("sign-in/forgotten/", signing_in.forgotten, name="password-forgotten"),
    path("sign-out/", signing_in.sign_out, name="sign-out"),
    path("link/first-start/<str:token>/", signing_in.first_start_page, name="first-start-link"),
    path("link/invitation/<str:token>/", signing_in.invitation_page, name="invitation-link"),
    path("link/reset/<str:token>/", signing_in.reset_page, name="reset-link"),
    path("profile/", profile.profile, name="profile"),
    path("profile/password/", profile.change_password, name="password-change"),
    path("profile/tokens/add/", profile.add_token, name="token-add"),
    path("profile/tokens/<int:pk>/revoke/", profile.revoke_token, name="token-revoke"),
    path("profile/two-step/on/", profile.turn_on_second_factor, name="two-step-on"),
    path("profile/two-step/off/", profile.turn_off_second_factor, name="two-step-off"),
    path("profile/two-step/codes/", profile.renew_recovery_codes, name="recovery-codes"),
    path("people/", people.user_list, name="user-list"),
    path("people/invite/", people.invite, name="user-add"),
    path("people/<int:pk>/", people.user_detail, name="user-detail"),
    path("people/<int:pk>/edit/", people.user_edit, name="user-edit"),
    path("people/<int:pk>/password/", people.password_link, name="user-password-link"),
    path("people/<int:pk>/withdraw/", people.withdraw, name="user-withdraw"),
    path("people/<int:pk>/two-step/", people.reset_second_factor, name="user-two-step-reset"),
    path("licensees/", licensees.licensee_list, name="licensee-list"),
    path("licensees/add/", licensees.licensee_add, name="licensee-add"),
    path("licensees/<int:pk>/", licensees.licensee_detail, name="licensee-detail"),
    path("licensees/<int:pk>/edit/", licensees.licensee_edit, name="licensee-edit"),
    path("licensees/<int:pk>/policy/", licensees.licensee_commitments, name="licensee-policy"),
    path("licensees/<int:pk>/remove/", licensees.licensee_remove, name="licensee-remove"),
    path("licensees/<int:pk>/contacts/add/", licensees.contact_add, name="licensee-contact-add"),
    path("licensees/contacts/<int:pk>/", licensees.contact_edit, name="licensee-contact-edit"),
    path(
        "licensees/contacts/<int:pk>/remove/",
        licensees.contact_remove,
        name="licensee-contact-remove",
    ),
    path("licensees/contacts/", confirming.contacts_to_confirm, name="contacts-to-confirm"),
    path(
        "licensees/contacts/<int:pk>/confirm/",
        confirming.contact_confirm,
        name="licensee-contact-confirm",
    ),
    path("settings/", site.settings_page, name="site-settings"),
    path("api/", reference.reference_page, name="api-reference"),
]

router = SimpleRouter()
router.register("licensees", LicenseeViewSet, basename="licensee")
router.register("licensee-contacts", ContactViewSet, basename="licensee-contact")
router.register("users", UserViewSet, basename="user")
router.register("tokens", TokenViewSet, basename="token")
router.register("settings", SettingsViewSet, basename="settings")
