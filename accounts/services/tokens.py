from django.core.exceptions import ValidationError
from django.db import transaction
from knox.models import AuthToken

from accounts.access import require_manager_of
from accounts.models import ApiToken, User
from core import writes
from core.access import Actor, require_admin
from core.audit import topic_of


@transaction.atomic
def add_token(*, actor: Actor, user: User, name: str) -> tuple[ApiToken, str]:
    """The token's record, and the token itself, which is not kept."""
    if actor.pk != user.pk:
        require_admin(actor)
    if not user.is_active:
        raise ValidationError(f"{user.email} is deactivated, so a token would not work.")
    hashed, secret = AuthToken.objects.create(user, expiry=None)
    token = ApiToken(user=user, digest=hashed.digest, name=name)
    summary = f"Made the API token “{name}”"
    writes.save(actor, token, action="token.added", summary=summary, topic=topic_of(user))
    return token, secret


@transaction.atomic
def revoke_token(*, actor: Actor, token: ApiToken) -> None:
    if actor.pk != token.user_id:
        require_manager_of(actor, token.user)
    AuthToken.objects.filter(digest=token.digest).delete()
    summary = f"Revoked the API token “{token}”"
    writes.delete(actor, token, action="token.removed", summary=summary, topic=topic_of(token.user))
