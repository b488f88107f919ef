"""Forms that ask before they save."""

import re


def keys_in(page):
    return re.findall(r'name="confirmed_question" value="(\w+)"', page.text)


def post_and_confirm(client, url, data, **options):
    """As a user who says yes to whatever the page asks."""
    page = client.post(url, data, **options)
    keys = keys_in(page)
    return client.post(url, data | {"confirmed_question": keys}, **options) if keys else page
