from django import forms

from core.fields import DateField
from core.forms import Paragraph


class RuleEndForm(forms.Form):
    ended_on = DateField(label="First day on which it no longer applies")
    source = forms.CharField(
        widget=Paragraph, max_length=2000, help_text="The order or notice that ended it."
    )
