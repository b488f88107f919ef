from typing import Any

from django import forms

from accounts import handover
from accounts.choices import zone_choices
from accounts.models import ApiToken, Licensee, User
from accounts.selectors import workers
from accounts.services.people import PROFILE_FIELDS
from core.access import Role
from core.forms import VersionField
from rulebook.phrases import spell_count

ROLES = {
    Role.VIEWER: "Viewer: reads, and changes nothing",
    Role.STAFF: "Staff: also works on cases and keeps the records",
    Role.MANAGER: "Manager: also approves, overrules and invites",
}
_ADMINISTRATOR = "Sees and changes everything, for every licensee."


class RoleField(forms.ChoiceField):
    def __init__(self) -> None:
        super().__init__(choices=list(ROLES.items()), widget=forms.RadioSelect)


class InvitationForm(forms.ModelForm[User]):
    licensee = forms.ModelChoiceField(Licensee.objects.filter(merged_into=None), empty_label=None)
    role = RoleField()

    class Meta:
        model = User
        fields = ["email", "name", "licensee", "role", "is_admin"]
        help_texts = {"is_admin": _ADMINISTRATOR}

    def __init__(self, *args: Any, actor: User, **options: Any) -> None:
        super().__init__(*args, **options)
        if not actor.is_admin:
            del self.fields["licensee"], self.fields["is_admin"]


class UserForm(forms.ModelForm[User]):
    version = VersionField()
    role = RoleField()

    class Meta:
        model = User
        fields = ["name", "email", "role", "is_admin", "is_active"]
        help_texts = {
            "is_admin": _ADMINISTRATOR,
            "is_active": "Turning this off ends their sessions, API tokens and calendar feed. "
            "Their history stays.",
        }

    def __init__(self, *args: Any, actor: User, **options: Any) -> None:
        super().__init__(*args, **options)
        withheld = set() if actor.is_admin else {"email", "is_admin"}
        if actor.pk == self.instance.pk:
            withheld |= {"role", "is_admin", "is_active"}
        for name in withheld:
            del self.fields[name]
        if "is_active" in self.fields and (count := handover.caseload.count_open(self.instance)):
            others = workers(self.instance.licensee_id).exclude(pk=self.instance.pk)
            self._successors = {str(one.pk): one for one in others.order_by("name", "email")}
            self.fields["successor"] = forms.ChoiceField(
                label=f"Who takes their {spell_count(count, 'open case')}",
                help_text="Needed only if you deactivate them or make them a viewer.",
                choices=[("", "Choose"), *self._successors.items(), ("nobody", "Nobody, for now")],
                required=False,
            )

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if "successor" not in data:
            return
        is_admin = data.get("is_admin", self.instance.is_admin)
        after = User(
            role=data.get("role", Role.STAFF), is_active=data["is_active"], is_admin=is_admin
        )
        chosen = data.pop("successor")
        if chosen:
            data["successor"] = self._successors.get(chosen)
        elif not handover.can_work(after):
            self.add_error("successor", "Choose a colleague to take their open cases, or nobody.")


class ProfileForm(forms.ModelForm[User]):
    time_zone = forms.ChoiceField(
        choices=lambda: zone_choices("The same as my licensee"), required=False
    )

    class Meta:
        model = User
        fields = PROFILE_FIELDS
        help_texts = {"wants_digest": "What Today shows, each morning that anything needs you."}


class TokenForm(forms.ModelForm[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["name"]
