"""The pages of someone who is not signed in."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from accounts.forms.signing_in import (
    CodeForm,
    FirstStartForm,
    ForgottenForm,
    NewPasswordForm,
    SignInForm,
)
from accounts.models import Link, User
from accounts.rates import Rate, client_address, too_many
from accounts.services import first_start, passwords, second_factor
from core.views import form_page, posted

# The lock-out guards one account; this stops one password being tried on many.
WRONG_PASSWORDS = Rate("wrong passwords from an address", 50, timedelta(minutes=15))
RESET_REQUESTS = Rate("reset requests from an address", 10, timedelta(minutes=15))
TIME_FOR_A_CODE = timedelta(minutes=10)
_HALF_WAY = "awaiting_code"
_PUBLIC_FORM = "core/public_form_page.html"


class SignIn(auth_views.LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"
    extra_context = {"is_set_up": first_start.is_set_up}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if WRONG_PASSWORDS.is_spent(client_address(request)):
            return too_many(request, WRONG_PASSWORDS.period)
        return super().post(request, *args, **kwargs)

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        WRONG_PASSWORDS.take(client_address(self.request))
        return super().form_invalid(form)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        return redirect(_enter(self.request, form.get_user(), self.get_success_url()))


sign_out = login_not_required(auth_views.LogoutView.as_view(next_page="sign-in"))


@login_not_required
@never_cache
def code_page(request: HttpRequest) -> HttpResponse:
    waiting = request.session.get(_HALF_WAY, {})
    user = User.objects.filter(pk=waiting.get("user"), is_active=True).first()
    if (
        user is None
        or waiting["until"] < timezone.now().timestamp()
        or not constant_time_compare(waiting["hash"], user.get_session_auth_hash())
    ):
        return redirect("sign-in")
    form = CodeForm(posted(request), user=user)
    if form.is_valid():
        del request.session[_HALF_WAY]
        _start_session(request, user)
        return redirect(waiting["next"])
    page = {"form": form, "title": "Enter your code", "button": "Sign in"}
    intro = "Open your authenticator app and type its six-digit code for RF Docket."
    return render(request, _PUBLIC_FORM, {**page, "intro": intro})


@login_not_required
def forgotten(request: HttpRequest) -> HttpResponse:
    if not settings.EMAIL_URL:
        return render(request, "accounts/no_reset_mail.html")
    if request.method == "POST" and not RESET_REQUESTS.take(client_address(request)):
        return too_many(request, RESET_REQUESTS.period)

    def submit(data: dict[str, Any]) -> str:
        passwords.request_reset(email=data["email"])
        return "sign-in"

    return form_page(
        request,
        ForgottenForm(posted(request)),
        submit,
        title="Reset your password",
        intro="We will e-mail you a link for choosing a new one.",
        button="Send the link",
        done="If that address has an account, a link is on its way. It works for 4 hours.",
        back="sign-in",
        template=_PUBLIC_FORM,
    )


@sensitive_post_parameters()
def _password_page(request: HttpRequest, link: Link) -> HttpResponse:
    user = get_object_or_404(User, pk=link.topic_id)

    def submit(data: dict[str, Any]) -> str:
        user = passwords.set_password_by_link(link=link, password=data["password"])
        return _enter(request, user, settings.LOGIN_REDIRECT_URL)

    return form_page(
        request,
        NewPasswordForm(posted(request)),
        submit,
        title=f"Join {user.licensee}" if user.is_invited else "Choose a new password",
        intro=f"You will sign in as {user.email}.",
        button="Save and sign in",
        done="Your password is set.",
        template=_PUBLIC_FORM,
    )


invitation_page = passwords.INVITATION.view(_password_page)
reset_page = passwords.RESET.view(_password_page)


@first_start.FIRST_START.view
@sensitive_post_parameters()
def first_start_page(request: HttpRequest, link: Link) -> HttpResponse:
    if first_start.is_set_up():
        return first_start.FIRST_START.dead_end(request, link)

    def submit(data: dict[str, Any]) -> str:
        details = {name: value for name, value in data.items() if name != "again"}
        _start_session(request, first_start.set_up(link=link, **details))
        messages.success(request, "RF Docket is ready, and you are its administrator.")
        return str(settings.LOGIN_REDIRECT_URL)

    return form_page(
        request,
        FirstStartForm(posted(request)),
        submit,
        title="Welcome to RF Docket",
        intro="Name your licensee and make your own account. You can invite others afterwards.",
        button="Set up and sign in",
        template=_PUBLIC_FORM,
    )


def _enter(request: HttpRequest, user: User, next_url: str) -> str:
    """Where to go once the password is known. No session begins while a code is still due."""
    if not second_factor.is_on(user):
        _start_session(request, user)
        return next_url
    request.session.cycle_key()
    request.session[_HALF_WAY] = {
        "user": user.pk,
        "hash": user.get_session_auth_hash(),
        "until": (timezone.now() + TIME_FOR_A_CODE).timestamp(),
        "next": next_url,
    }
    return reverse("sign-in-code")


def _start_session(request: HttpRequest, user: User) -> None:
    login(request, user, backend="accounts.backends.PasswordBackend")
