"""Invented calls, laid out as each provider's webhook sends them."""

import hashlib
import hmac
import json
from base64 import b64encode

from django.test import Client

SECRET = "0123456789abcdef-secret"


def ses(kind, address, own_id=None, server_id="0100-other", **detail):
    headers = [{"name": "X-RFDocket-ID", "value": own_id}] if own_id else []
    usual = {
        "Bounce": {
            "bounceType": "Permanent",
            "bounceSubType": "General",
            "bouncedRecipients": [{"emailAddress": address, "diagnosticCode": "550 No such user"}],
        },
        "Delivery": {"recipients": [address]},
        "Complaint": {"complainedRecipients": [{"emailAddress": address}]},
        "Reject": {"reason": "Bad content"},
    }
    mail = {"messageId": server_id, "destination": [address], "headers": headers}
    event = {"eventType": kind, "mail": mail, kind.lower(): usual.get(kind, {}) | detail}
    return {"Type": "Notification", "MessageId": "sns-1", "Message": json.dumps(event)}


def postmark(kind, address, own_id=None, **detail):
    metadata = {"rfdocket-id": own_id[1:].partition("@")[0]} if own_id else {}
    field = "Email" if kind in ("Bounce", "SpamComplaint") else "Recipient"
    return {"RecordType": kind, "MessageID": "pm-1", field: address, "Metadata": metadata} | detail


def sendgrid(kind, address, own_id=None, **detail):
    event = {"event": kind, "email": address, "timestamp": 1, "sg_event_id": f"{kind}-{address}"}
    return [event | ({"smtp-id": own_id} if own_id else {}) | detail]


def mailgun(kind, address, own_id=None, **detail):
    headers = {"message-id": own_id.strip("<>")} if own_id else {}
    event = {"event": kind, "recipient": address, "timestamp": 1.5, "message": {"headers": headers}}
    return {"event-data": event | detail}


def call(provider, body, secret=SECRET):
    headers = {}
    if provider == "mailgun" and secret and isinstance(body, dict):
        signature = hmac.new(secret.encode(), b"1token", hashlib.sha256).hexdigest()
        body = body | {"signature": {"timestamp": "1", "token": "token", "signature": signature}}
    elif secret:
        headers["Authorization"] = f"Basic {b64encode(f'rfdocket:{secret}'.encode()).decode()}"
    content = body if isinstance(body, bytes) else json.dumps(body)
    # Amazon labels its JSON as text.
    label = "text/plain" if provider == "ses" else "application/json"
    client = Client(enforce_csrf_checks=True)
    return client.post(f"/mail/webhooks/{provider}/", content, label, headers=headers)
