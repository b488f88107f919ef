"""A user's own account."""

from copy import copy
from typing import Any

import segno
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts import selectors
from accounts.access import user_of
from accounts.forms.people import ProfileForm, TokenForm
from accounts.forms.signing_in import ChangePasswordForm, ConfirmedForm, EnrolmentForm
from accounts.models import User
from accounts.services import passwords, people, second_factor, tokens
from accounts.views import shown_once
from core.views import form_page, posted

_RECOVERY = (
    "Keep these recovery codes away from your phone. Each signs you in once, if you lose it."
)


@never_cache
def profile(request: HttpRequest) -> HttpResponse:
    user = user_of(request)

    def submit(data: dict[str, Any]) -> str:
        people.change_profile(actor=user, **data)
        return "profile"

    return form_page(
        request,
        ProfileForm(posted(request), instance=copy(user)),
        submit,
        title="Your profile",
        done="Your profile is saved.",
        template="accounts/profile.html",
        context={
            "tokens": selectors.tokens(user),
            "has_second_factor": second_factor.is_on(user),
            "codes_left": second_factor.recovery_codes_left(user),
            **shown_once.take(request),
        },
    )


@sensitive_post_parameters()
def change_password(request: HttpRequest) -> HttpResponse:
    user = user_of(request)

    def submit(data: dict[str, Any]) -> str:
        passwords.change_password(actor=user, password=data["password"])
        return _stay_signed_in(request, user)

    return form_page(
        request,
        ChangePasswordForm(posted(request), user=user),
        submit,
        title="Change your password",
        done="Your password is changed, and you are signed out everywhere else.",
        back="profile",
    )


def add_token(request: HttpRequest) -> HttpResponse:
    user = user_of(request)

    def submit(data: dict[str, Any]) -> str:
        token, secret = tokens.add_token(actor=user, user=user, name=data["name"])
        shown_once.keep(request, f"Copy the API token “{token}” now.", secret)
        return "profile"

    return form_page(
        request,
        TokenForm(posted(request)),
        submit,
        title="Make an API token",
        intro="A token can see and do all that you can, until you revoke it.",
        button="Make the token",
        back="profile",
    )


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    token = get_object_or_404(selectors.tokens(user), pk=pk)
    tokens.revoke_token(actor=user, token=token)
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("profile")


@never_cache
@sensitive_post_parameters()
def turn_on_second_factor(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if second_factor.is_on(user):
        return redirect("profile")
    enrolment = second_factor.enrolment(user)

    def submit(data: dict[str, Any]) -> str:
        shown_once.keep(request, _RECOVERY, *second_factor.turn_on(actor=user, code=data["code"]))
        return _stay_signed_in(request, user)

    return form_page(
        request,
        EnrolmentForm(posted(request), user=user),
        submit,
        title="Turn on two-step sign-in",
        button="Turn it on",
        done="Two-step sign-in is on.",
        back="profile",
        template="accounts/enrolment.html",
        context={"key": enrolment.key, "qr": segno.make(enrolment.url).png_data_uri(scale=4)},
    )


@sensitive_post_parameters()
def turn_off_second_factor(request: HttpRequest) -> HttpResponse:
    user = user_of(request)

    def submit(data: dict[str, Any]) -> str:
        second_factor.turn_off(actor=user)
        return _stay_signed_in(request, user)

    return form_page(
        request,
        ConfirmedForm(posted(request), user=user),
        submit,
        title="Turn off two-step sign-in",
        intro="Your password alone will then sign you in.",
        button="Turn it off",
        done="Two-step sign-in is off.",
        back="profile",
    )


@sensitive_post_parameters()
def renew_recovery_codes(request: HttpRequest) -> HttpResponse:
    user = user_of(request)

    def submit(data: dict[str, Any]) -> str:
        shown_once.keep(request, _RECOVERY, *second_factor.renew_recovery_codes(actor=user))
        return "profile"

    return form_page(
        request,
        ConfirmedForm(posted(request), user=user),
        submit,
        title="Make new recovery codes",
        intro="The old ones will stop working.",
        button="Make the codes",
        back="profile",
    )


def _stay_signed_in(request: HttpRequest, user: User) -> str:
    user.refresh_from_db()
    update_session_auth_hash(request, user)
    return "profile"
