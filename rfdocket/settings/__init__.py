import gc

import django_stubs_ext

from .api import *  # noqa: F403
from .apps import *  # noqa: F403
from .background import *  # noqa: F403
from .maps import *  # noqa: F403
from .security import *  # noqa: F403
from .storage import *  # noqa: F403

# Lets annotated generics such as ModelForm[Tower] be subscripted at run time.
django_stubs_ext.monkeypatch()
# At Python's default, a fifth of a large import goes on looking for cycles among its rows.
gc.set_threshold(20_000)
