"""A manager's pages for the accounts of colleagues."""

from copy import copy
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache

from accounts import exports, selectors
from accounts.access import can_manage, require_manager_of, user_of
from accounts.filters import UserFilter
from accounts.forms.people import InvitationForm, UserForm
from accounts.models import User
from accounts.services import passwords, people, second_factor
from accounts.views import shown_once
from core.access import Role, require_admin, require_role
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted


def user_list(request: HttpRequest) -> HttpResponseBase:
    actor = user_of(request)
    require_role(actor, Role.MANAGER)
    found = UserFilter(request.GET, selectors.users(actor).order_by("-is_active", "name", "email"))
    return export_response(request, exports.PEOPLE, actor, found.qs) or render(
        request,
        "accounts/user_list.html",
        {"filter": found, "page": paginate(request, found.qs), "export": exports.PEOPLE},
    )


@never_cache
def user_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = _find(request, pk)
    context = {
        "title": str(person),
        "person": person,
        "can_manage": can_manage(actor, person),
        "can_link": person.is_active
        and (settings.EMAIL_URL or person.is_invited or actor.is_admin),
        "has_second_factor": second_factor.is_on(person),
    }
    return render(request, "accounts/user_detail.html", context | shown_once.take(request))


def invite(request: HttpRequest) -> HttpResponse:
    actor = user_of(request)
    require_role(actor, Role.MANAGER)

    def submit(data: dict[str, Any]) -> User:
        person, url = people.invite(actor=actor, **{"licensee": actor.licensee, **data})
        return _announce_link(request, person, url)

    initial = {"licensee": request.GET.get("licensee", actor.licensee_id), "role": Role.STAFF}
    return form_page(
        request,
        InvitationForm(posted(request), actor=actor, initial=initial),
        submit,
        title="Invite someone",
        intro=_how_the_link_travels(),
        button="Invite",
        back="user-list",
    )


def user_edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = _find(request, pk)
    require_manager_of(actor, person)
    initial = {"version": person.version}
    return form_page(
        request,
        UserForm(posted(request), actor=actor, instance=copy(person), initial=initial),
        lambda data: people.change_user(actor=actor, user=person, **data),
        title=f"Edit {person}",
        done="The account is saved.",
        back=person,
    )


def password_link(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = _find(request, pk)
    require_manager_of(actor, person)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda _: _announce_link(
            request, person, passwords.send_password_link(actor=actor, user=person)
        ),
        title=f"Invite {person} again" if person.is_invited else f"Reset {person}’s password",
        intro=f"{_how_the_link_travels()} Any earlier link stops working.",
        button="Send the link" if settings.EMAIL_URL else "Make the link",
        back=person,
    )


def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = _find(request, pk)
    require_manager_of(actor, person)

    def submit(data: dict[str, Any]) -> str:
        people.withdraw_invitation(actor=actor, user=person)
        return "user-list"

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Withdraw the invitation of {person}",
        intro="The account is removed and its link stops working.",
        button="Withdraw it",
        done="The invitation is withdrawn.",
        back=person,
    )


def reset_second_factor(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = _find(request, pk)
    require_admin(actor)

    def submit(data: dict[str, Any]) -> User:
        second_factor.reset(actor=actor, user=person)
        return person

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Turn off two-step sign-in for {person}",
        intro="For someone who has lost both phone and recovery codes. Be sure who is asking: "
        "the password alone will then open the account.",
        button="Turn it off",
        done="Two-step sign-in is off for this account.",
        back=person,
    )


def _find(request: HttpRequest, pk: int) -> tuple[User, User]:
    actor = user_of(request)
    return actor, get_object_or_404(selectors.users(actor), pk=pk)


def _how_the_link_travels() -> str:
    if settings.EMAIL_URL:
        return "They get an e-mail with a link for choosing a password."
    return "No mail server is set, so you will be shown a link to give them."


def _announce_link(request: HttpRequest, person: User, url: str) -> User:
    if url:
        shown_once.keep(request, f"Give this link to {person} alone. It sets their password.", url)
    else:
        messages.success(request, f"A link is on its way to {person.email}.")
    return person
