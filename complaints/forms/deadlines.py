from core.fields import DateField
from core.forms import ReasonForm


class ExtensionForm(ReasonForm):
    due_on = DateField(label="New date")
    field_order = ["due_on"]
