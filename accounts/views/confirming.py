"""Confirming the addresses that a third party entered for a licensee with no users."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from accounts import selectors, vouching
from accounts.access import user_of
from accounts.forms.licensees import ConfirmContactForm
from accounts.services.contact_changes import confirm_contact
from core.access import Role, require_role
from core.paging import paginate
from core.views import form_page, posted


def contacts_to_confirm(request: HttpRequest) -> HttpResponse:
    waiting = vouching.awaiting_confirmation(user_of(request))
    context = {"title": "Addresses to confirm", "page": paginate(request, waiting)}
    return render(request, "accounts/contacts_to_confirm.html", context)


def contact_confirm(request: HttpRequest, pk: int) -> HttpResponse:
    actor = user_of(request)
    require_role(actor, Role.MANAGER)
    contact = get_object_or_404(selectors.contacts(actor), pk=pk)
    return form_page(
        request,
        ConfirmContactForm(posted(request), initial={"version": contact.version}),
        lambda data: confirm_contact(actor=actor, contact=contact, **data).licensee,
        title=f"Confirm the address of {contact.licensee}",
        button="Confirm the address",
        done="The address is confirmed.",
        back=contact.licensee,
        template="accounts/contact_confirm.html",
        context={"contact": contact},
    )
