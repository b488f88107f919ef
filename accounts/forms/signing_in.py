from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm

from accounts.choices import SERVICES, zone_choices
from accounts.models import User
from accounts.services import passwords, second_factor


class PasswordField(forms.CharField):
    def __init__(self, label: str, *, autocomplete: str, **options: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": autocomplete})
        super().__init__(label=label, widget=widget, strip=False, max_length=1000, **options)


class CodeField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none"})
        super().__init__(widget=widget, max_length=40, **options)


class SignInForm(AuthenticationForm):
    error_messages = {"invalid_login": "That e-mail address and password do not match."}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].widget.attrs["inputmode"] = "email"


class CodeForm(forms.Form):
    code = CodeField(help_text="Lost your phone? Type one of your recovery codes instead.")

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        self.user = user
        self.fields["code"].widget.attrs["autofocus"] = True

    def clean_code(self) -> None:
        second_factor.check_code(self.user, self.cleaned_data["code"])


class ForgottenForm(forms.Form):
    email = forms.EmailField(label="E-mail")


class NewPasswordForm(forms.Form):
    password = PasswordField(
        "New password",
        autocomplete="new-password",
        help_text="At least 12 characters. A few unrelated words work well.",
    )
    again = PasswordField("The password again", autocomplete="new-password")

    def clean_again(self) -> None:
        if self.cleaned_data["again"] != self.cleaned_data.get("password"):
            raise forms.ValidationError("The two passwords differ.")


class ConfirmedForm(forms.Form):
    """For a change that someone at an unlocked screen must not be able to make."""

    current_password = PasswordField("Your present password", autocomplete="current-password")

    def __init__(self, *args: Any, user: User) -> None:
        super().__init__(*args)
        self.user = user

    def clean_current_password(self) -> None:
        passwords.confirm_password(self.user, self.cleaned_data["current_password"])


class ChangePasswordForm(ConfirmedForm, NewPasswordForm):
    field_order = ["current_password"]


class EnrolmentForm(ConfirmedForm):
    code = CodeField(label="The app's six-digit code")
    field_order = ["code"]


class FirstStartForm(NewPasswordForm):
    licensee = forms.CharField(
        label="Licensee's name", max_length=200, help_text="As it stands on the FCC licence."
    )
    service = forms.ChoiceField(
        label="Radio service",
        choices=list(SERVICES.items()),
        widget=forms.RadioSelect,
        initial=next(iter(SERVICES)),
        help_text="It decides which rules and fields you see. You can add another later.",
    )
    time_zone = forms.ChoiceField(choices=lambda: zone_choices("Choose one"))
    name = forms.CharField(label="Your name", max_length=200)
    email = forms.EmailField(label="Your e-mail", help_text="You will sign in with it.")
    field_order = ["licensee", "service", "time_zone", "name", "email"]
