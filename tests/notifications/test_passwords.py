import pytest
from django.core.exceptions import ImproperlyConfigured

from notifications import endpoints
from tests.notifications.helpers import fresh, queue
from tests.support.smtp import password_server

pytestmark = pytest.mark.filterwarnings("ignore:.*(AUTH|login_data)")


@pytest.mark.parametrize(
    "password", ["12/ab", "/a", "a/b@c", "a@b/c", "a#b?c", "[a]:b", "pä℀", "5%"]
)
@pytest.mark.parametrize("user", ["docket", "docket@example.com"])
@pytest.mark.parametrize(
    ("setting", "url", "folder"),
    [
        ("EMAIL_URL", "smtps://{}:{}@mail.example:99", ""),
        ("IMAP_URL", "imaps://{}:{}@mail.example:99/A/B", "A/B"),
    ],
)
def test_a_password_needs_no_escaping(setting, url, folder, user, password):
    found = endpoints.parse(setting, url.format(user, password))
    assert str(found) == "mail.example:99"
    assert (found.user, found.password, found.folder) == (user, password, folder)


@pytest.mark.parametrize("start", ["u:p@mail.example", "u@x.example@mail.example", "u:p@dovecot"])
def test_a_folder_may_hold_an_at_sign(start):
    found = endpoints.parse("IMAP_URL", f"imaps://{start}:993/shared/a@b.example")
    assert (found.host, found.folder) == (start.rpartition("@")[2], "shared/a@b.example")


def test_a_password_in_another_encoding_is_named():
    with pytest.raises(ImproperlyConfigured, match="password in EMAIL_URL is not UTF-8"):
        endpoints.parse("EMAIL_URL", "smtp://u:p%E4ss@mail.example")


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("without", "given", "reply"),
    [
        (["LOGIN"], "pä/ß", "250"),
        (["PLAIN"], "p%C3%A4/ß", "250"),
        ([], "pö", "Could not sign in to the mail server"),
        (["LOGIN", "PLAIN"], "pä/ß", "letters outside ASCII"),
    ],
)
def test_a_password_outside_ascii_works_or_names_the_cause(
    settings, request, without, given, reply
):
    server = password_server("jörg", "pä/ß", auth_exclude_mechanism=without).start()
    request.addfinalizer(server.stop)
    settings.EMAIL_URL, message = server.url.replace("//", f"//jörg:{given}@"), queue()
    server.deliver()
    assert reply in fresh(message).server_reply
