from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import selectors
from accounts.access import require_manager_of, user_of
from accounts.api.bodies import LicenseeField, VersionedSerializer
from accounts.filters import UserFilter
from accounts.models import ApiToken, User
from accounts.services import passwords, people, second_factor, tokens
from core.access import Actor, Role, require_role
from core.api.views import ActorViewSet, HistoryViewSet


class UserSerializer(VersionedSerializer[User]):
    is_invited = serializers.BooleanField(read_only=True)

    class Meta:
        model = User
        fields = [
            "id",
            "version",
            "email",
            "name",
            "licensee",
            "role",
            "is_admin",
            "is_active",
            "is_invited",
            "last_login",
        ]
        read_only_fields = ["licensee", "last_login"]
        # The service checks that it is unique, since it knows whose it is.
        extra_kwargs: dict[str, Any] = {"email": {"validators": []}}


class ColleagueField(serializers.PrimaryKeyRelatedField[User]):
    def get_queryset(self) -> QuerySet[User]:
        return selectors.users(self.context["view"].actor)


class UserChangeSerializer(UserSerializer):
    successor = ColleagueField(
        pk_field=serializers.IntegerField(min_value=1, max_value=10**18),
        write_only=True,
        required=False,
        allow_null=True,
        help_text="Who takes their open cases, if they are deactivated or become a viewer.",
    )

    class Meta(UserSerializer.Meta):
        fields = [*UserSerializer.Meta.fields, "successor"]


class InvitationSerializer(serializers.ModelSerializer[User]):
    licensee = LicenseeField(required=False, help_text="Your own, if none.")

    class Meta:
        model = User
        fields = ["email", "name", "licensee", "role", "is_admin"]


class PasswordLinkSerializer(serializers.Serializer[Any]):
    user = UserSerializer()
    link = serializers.CharField(
        allow_blank=True, help_text="To be handed over. Empty when it was sent by e-mail."
    )


class ProfileSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        read_only_fields = ["id", "email", "licensee", "role", "is_admin"]
        fields = [*read_only_fields, *people.PROFILE_FIELDS]


class PasswordChangeSerializer(serializers.Serializer[Any]):
    current_password = serializers.CharField(trim_whitespace=False, max_length=1000)
    password = serializers.CharField(trim_whitespace=False, max_length=1000)

    def validate_current_password(self, password: str) -> None:
        passwords.confirm_password(user_of(self.context["request"]), password)


class UserViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, HistoryViewSet[User]):
    """A manager sees their licensee's accounts; anyone else, their own."""

    serializer_class = UserSerializer
    filterset_class = UserFilter

    def visible(self, actor: Actor) -> QuerySet[User]:
        return selectors.users(actor)

    @extend_schema(request=InvitationSerializer, responses={201: PasswordLinkSerializer})
    def create(self, request: Request) -> Response:
        """Invite someone."""
        require_role(self.actor, Role.MANAGER)
        details = {"licensee": user_of(request).licensee, **self.validated(InvitationSerializer)}
        user, link = people.invite(actor=self.actor, **details)
        body = PasswordLinkSerializer({"user": user, "link": link})
        return Response(body.data, status.HTTP_201_CREATED)

    @extend_schema(request=UserChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change a role, or deactivate. Only administrators change `email` and `is_admin`."""
        user = self.get_object()
        require_manager_of(self.actor, user)
        changes = self.validated(UserChangeSerializer, partial=True)
        user = people.change_user(actor=self.actor, user=user, **changes)
        return Response(UserSerializer(user).data)

    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw an invitation that has not been taken up."""
        people.withdraw_invitation(actor=self.actor, user=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None, responses=PasswordLinkSerializer)
    @action(detail=True, methods=["post"], url_path="password-link")
    def password_link(self, request: Request, pk: str) -> Response:
        """Send a new link for setting the password."""
        user = self.get_object()
        link = passwords.send_password_link(actor=self.actor, user=user)
        return Response(PasswordLinkSerializer({"user": user, "link": link}).data)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"], url_path="reset-second-factor")
    def reset_second_factor(self, request: Request, pk: str) -> Response:
        """Turn off another user's two-step sign-in. For administrators."""
        second_factor.reset(actor=self.actor, user=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @action(detail=False, serializer_class=ProfileSerializer, filter_backends=[])
    def me(self, request: Request) -> Response:
        """Your own profile."""
        return Response(ProfileSerializer(user_of(request)).data)

    @me.mapping.patch
    def change_me(self, request: Request) -> Response:
        """Change your own profile."""
        user = user_of(request)
        user = people.change_profile(actor=user, **self.validated(ProfileSerializer, partial=True))
        return Response(ProfileSerializer(user).data)

    @extend_schema(request=PasswordChangeSerializer, responses={204: None})
    @action(detail=False, methods=["post"], url_path="me/password")
    def password(self, request: Request) -> Response:
        """Change your password, which ends your sessions. Your tokens go on working."""
        password = self.validated(PasswordChangeSerializer)["password"]
        passwords.change_password(actor=user_of(request), password=password)
        return Response(status=status.HTTP_204_NO_CONTENT)


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "created_at"]
        read_only_fields = ["created_at"]


class NewTokenSerializer(TokenSerializer):
    token = serializers.SerializerMethodField(help_text="Shown only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]

    def get_token(self, token: ApiToken) -> str:
        return str(self.context["secret"])


class TokenViewSet(mixins.ListModelMixin, ActorViewSet[ApiToken]):
    """Your own API tokens."""

    serializer_class = TokenSerializer

    def visible(self, actor: Actor) -> QuerySet[ApiToken]:
        return selectors.tokens(actor)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        user = user_of(request)
        token, secret = tokens.add_token(actor=user, user=user, **self.validated(TokenSerializer))
        body = NewTokenSerializer(token, context={"secret": secret})
        return Response(body.data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        tokens.revoke_token(actor=self.actor, token=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
