from struct import pack

import pytest
from compressed_rtf import compress
from tnefparse.mapi import IMESSAGE_SIG

from notifications import mime, selectors
from notifications.inbox.filing import file_mail
from notifications.services import erase_details
from tests.notifications.helpers import accepted, fresh, sample
from tests.support.imap import reply_to

pytestmark = pytest.mark.django_db
TEXT = "We object. https://docket.example/link/s3cret/"


def record(level, name, data):
    return pack("<BII", level, name, len(data)) + data + pack("<H", sum(data) % 65536)


def mapi(kind, name, value, within=0x69003):
    value += b"\0" * (-len(value) % 4)
    return record(1, within, pack("<IHHII", 1, kind, name, 1, len(value)) + value)


def file(name, content):
    return record(2, 0x69002, bytes(14)) + record(2, 0x18010, name) + record(2, 0x6800F, content)


def winmail(*records):
    return b"\x78\x9f\x3e\x22\x01\x00" + b"".join(records)


def reply_with(data, text=""):
    mail = reply_to(accepted(), text)
    mail.add_attachment(data, "application", "ms-tnef", filename="winmail.dat")
    return file_mail(bytes(mail))


BODIES = {
    "plain": record(1, 0x2800C, TEXT.encode()),
    "unicode": mapi(0x1F, 0x1000, TEXT.encode("utf-16-le")),
    "html": mapi(0x102, 0x1013, f"<p>{TEXT}</p>".encode()),
    "rtf": mapi(0x102, 0x1009, compress(rb"{\rtf1\ansi " + TEXT.encode() + b"}")),
}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("reply-empty-plain", "We object: this site is 200 m from our receive hub."),
        ("reply-winmail", "We object to this site."),
        ("reply-gb2312", "干扰还在 \u2013 請回電"),
        ("reply-latin1-quotes", "It\u2019s “still” there \u2013 señor"),
    ],
)
def test_a_reply_is_shown_as_it_was_written(name, text):
    raw = sample(name, accepted())
    filed = file_mail(raw)
    assert (filed.kind, filed.body.strip(), selectors.eml_of(filed)) == ("reply", text, raw)


def test_the_file_in_a_winmail_can_be_downloaded():
    filed = file_mail(sample("reply-winmail", accepted()))
    assert filed.attachments == [{"name": "objection.txt", "size": 14}]
    assert selectors.attachment_of(filed, 1).content == b"Our objection."


@pytest.mark.parametrize(
    ("label", "data", "text"),
    [
        ("gb2312", "𠀀€".encode("gb18030"), "𠀀€"),
        ("ks_c_5601-1987", "똠".encode("cp949"), "똠"),
        ("Shift_JIS", "①".encode("cp932"), "①"),
        ("gbk", "干扰".encode("gbk") + b"\xff", "干扰\ufffd"),
        ("us-ascii", "señor".encode(), "señor"),
        ("utf-7", b"se+APE-or", "señor"),
        ("iso-8859-1", "señor".encode("utf-16"), "señor"),
        ("no\0such", b"se\xf1or", "señor"),
    ],
)
def test_a_loose_charset_label_is_understood(label, data, text):
    assert mime.decode(data, label) == text


def test_html_is_shown_when_the_plain_text_is_a_stub():
    mail = reply_to(accepted(), "Use HTML.")
    html = '<!-- <p>x</p> -->We object<div>See <a href="https://b.example/m">the map</a></div>'
    mail.add_alternative(f"{html}<table><tr><td>1 < 2</td><td>km</td></tr></table>", "html")
    assert file_mail(bytes(mail)).body == "We object\nSee the map <https://b.example/m>\n1 < 2 km"


@pytest.mark.parametrize("form", BODIES)
def test_a_link_in_a_winmail_is_hidden_and_the_rest_is_kept(form):
    filed = reply_with(winmail(BODIES[form], file(b"map.pdf", b"%PDF\0")))
    download = mime.parse(selectors.eml_of(filed))
    for text in (filed.body, mime.body_of(download)):
        assert text.strip() == "We object. https://docket.example/link/[hidden]"
    assert "application/ms-tnef" not in [part.get_content_type() for part in download.walk()]
    assert [(f.name, f.content) for f in selectors.attachments_of(filed)] == [
        ("map.pdf", b"%PDF\0")
    ]


def test_a_link_in_a_mail_enclosed_in_a_winmail_is_hidden():
    enclosed = mapi(0x0D, 0x3701, IMESSAGE_SIG + winmail(BODIES["rtf"]), within=0x69005)
    inner = file(b"Notice", b"placeholder") + enclosed + file(b"old.eml", TEXT.encode())
    filed = reply_with(winmail(inner))
    download = mime.parse(selectors.eml_of(filed))
    contents = [part.get_payload(decode=True) for part in download.walk()]
    assert sum(b"/link/[hidden]" in content for content in contents if content) == 2
    assert "s3cret" not in filed.body + "".join(mime.texts_of(download))


@pytest.mark.parametrize(
    "damage",
    [
        record(1, 0x69003, pack("<I", 2**32 - 1) + bytes(8)),
        record(1, 0x69003, pack("<IHHI", 1, 0x1003, 1, 2**32 - 1)),
        record(1, 0x2800C, b"cut off here")[:-5],
    ],
)
def test_a_damaged_winmail_is_offered_as_it_came_unless_it_holds_a_link(damage):
    filed = reply_with(winmail(damage), "See below.")
    assert (filed.kind, filed.body) == ("reply", "See below.\n")
    assert selectors.attachment_of(filed, 1).content == winmail(damage)
    linked = reply_with(winmail(BODIES["rtf"], damage))
    assert b"left out" in selectors.attachment_of(linked, 1).content


def test_erasure_reaches_inside_a_winmail():
    filed = reply_with(winmail(record(1, 0x2800C, b"Ann objects."), file(b"a.txt", b"Ann")))
    erase_details(topic="sample:1", addresses=[], scrub=lambda text: text.replace("Ann", "X"))
    stored = mime.parse(fresh(filed).raw)
    assert (mime.body_of(stored), mime.attachments_of(stored)) == ("X objects.\n", [])
