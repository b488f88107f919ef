from copy import copy
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from accounts import exports, selectors, vouching
from accounts.access import can_maintain, require_maintainer, user_of
from accounts.choices import allows_policy
from accounts.filters import LicenseeFilter
from accounts.forms.licensees import CommitmentsForm, ContactForm, LicenseeForm
from accounts.models import Contact, Licensee, User
from accounts.services import licensees
from core.access import Role, has_role, require_role
from core.merged_pages import merged_page
from core.paging import paginate
from core.tables import export_response
from core.views import form_page, posted


def licensee_list(request: HttpRequest) -> HttpResponseBase:
    actor = user_of(request)
    found = LicenseeFilter(request.GET, selectors.licensees(actor))
    return export_response(request, exports.LICENSEES, actor, found.qs) or render(
        request,
        "accounts/licensee_list.html",
        {"filter": found, "page": paginate(request, found.qs), "export": exports.LICENSEES},
    )


def licensee_detail(request: HttpRequest, pk: int) -> HttpResponse:
    actor = user_of(request)
    licensee = get_object_or_404(selectors.licensees_ever(actor), pk=pk)
    if licensee.merged_into_id:
        return merged_page(request, licensee)
    reader_has_policy = actor.is_admin or allows_policy(actor.licensee.services)
    context = {
        "title": licensee.name,
        "licensee": licensee,
        "contacts": licensee.contacts.all(),
        "unconfirmed": set(vouching.awaiting_confirmation(actor).filter(licensee=licensee)),
        "addressees": selectors.case_addressees(licensee.pk),
        "can_edit": can_maintain(actor, licensee, Role.MANAGER),
        "can_commit": has_role(actor, Role.MANAGER, licensee.pk),
        "shows_policy": reader_has_policy and allows_policy(licensee.services),
    }
    return render(request, "accounts/licensee_detail.html", context)


def licensee_add(request: HttpRequest) -> HttpResponse:
    actor = user_of(request)
    require_role(actor, Role.MANAGER)

    def submit(data: dict[str, Any]) -> Licensee:
        data.pop("version")
        return licensees.add_licensee(actor=actor, **data)

    return form_page(
        request,
        LicenseeForm(posted(request), initial={"services": actor.licensee.services}),
        submit,
        title="Add a licensee",
        intro="Add a neighbour that shares your towers. Any manager can keep its records until it "
        "has users of its own.",
        done="The licensee is added. Give it a contact, so that it gets mail about its cases.",
        back="licensee-list",
    )


def licensee_edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor, licensee = _maintained(request, pk)
    return _change_page(request, actor, licensee, LicenseeForm, f"Edit {licensee}")


def licensee_commitments(request: HttpRequest, pk: int) -> HttpResponse:
    actor, licensee = _maintained(request, pk)
    require_role(actor, Role.MANAGER, licensee.pk)
    title = "Policy and targets" if allows_policy(licensee.services) else "Targets"
    intro = "Targets are your own: no rule sets them. They apply to cases logged from now on."
    return _change_page(request, actor, licensee, CommitmentsForm, f"{title} of {licensee}", intro)


def licensee_remove(request: HttpRequest, pk: int) -> HttpResponse:
    actor, licensee = _maintained(request, pk)

    def submit(data: dict[str, Any]) -> str:
        licensees.remove_licensee(actor=actor, licensee=copy(licensee))
        return "licensee-list"

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Remove {licensee}",
        intro="For a licensee added by mistake. One with users, stations or cases stays on file.",
        button="Remove it",
        done=f"{licensee} is removed.",
        back=licensee,
    )


def contact_add(request: HttpRequest, pk: int) -> HttpResponse:
    actor, licensee = _maintained(request, pk)

    def submit(data: dict[str, Any]) -> Licensee:
        data.pop("version")
        return licensees.add_contact(actor=actor, licensee=licensee, **data).licensee

    return form_page(
        request,
        ContactForm(posted(request), licensee=licensee),
        submit,
        title=f"Add a contact for {licensee}",
        done="The contact is added.",
        back=licensee,
    )


def contact_edit(request: HttpRequest, pk: int) -> HttpResponse:
    actor, contact = _maintained_contact(request, pk)
    form = ContactForm(
        posted(request),
        licensee=contact.licensee,
        instance=copy(contact),
        initial={"version": contact.version},
    )
    confirms = contact.from_outside and has_role(actor, Role.MANAGER, contact.licensee_id)
    return form_page(
        request,
        form,
        lambda data: licensees.change_contact(actor=actor, contact=contact, **data).licensee,
        title=f"Edit {contact}",
        intro="Another licensee entered this contact. Saving it confirms it." if confirms else "",
        done="The contact is saved.",
        back=contact.licensee,
    )


def contact_remove(request: HttpRequest, pk: int) -> HttpResponse:
    actor, contact = _maintained_contact(request, pk)

    def submit(data: dict[str, Any]) -> Licensee:
        licensees.remove_contact(actor=actor, contact=contact)
        return contact.licensee

    return form_page(
        request,
        forms.Form(posted(request)),
        submit,
        title=f"Remove {contact}",
        intro="Mail already sent stays on record.",
        button="Remove the contact",
        done="The contact is removed.",
        back=contact.licensee,
    )


def _change_page(
    request: HttpRequest,
    actor: User,
    licensee: Licensee,
    form: type[forms.ModelForm[Licensee]],
    title: str,
    intro: str = "",
) -> HttpResponse:
    return form_page(
        request,
        form(posted(request), instance=copy(licensee), initial={"version": licensee.version}),
        lambda data: licensees.change_licensee(actor=actor, licensee=licensee, **data),
        title=title,
        intro=intro,
        done="The licensee is saved.",
        back=licensee,
        foresee=True,
    )


def _maintained(request: HttpRequest, pk: int) -> tuple[User, Licensee]:
    actor = user_of(request)
    licensee = get_object_or_404(selectors.licensees(actor), pk=pk)
    require_maintainer(actor, licensee, Role.MANAGER)
    return actor, licensee


def _maintained_contact(request: HttpRequest, pk: int) -> tuple[User, Contact]:
    actor = user_of(request)
    contact = get_object_or_404(selectors.contacts(actor), pk=pk)
    require_maintainer(actor, contact.licensee, Role.MANAGER)
    return actor, contact
