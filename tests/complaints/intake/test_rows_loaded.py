from django.db import connection

from core.events import run_pending
from dashboard.views.today import MAPPED_CASES
from tests.support.cases import log_case
from tests.support.people import client_of

URLS = ("/", "/cases/", "/cases/?q=household", "/api/v1/complaints/")


def rows_loaded(client, url):
    """Runs each of the request's reads again, to count what it returned."""
    reads = []

    def note(execute, sql, params, many, context):
        if sql.startswith("SELECT"):
            reads.append((sql, params))
        return execute(sql, params, many, context)

    with connection.execute_wrapper(note):
        assert client.get(url).status_code == 200
    total = 0
    with connection.cursor() as cursor:
        for read in reads:
            cursor.execute(*read)
            total += len(cursor.fetchall())
    return total


def test_more_cases_load_no_more_rows(staff, alpine, mate):
    def after_adding(count):
        for _ in range(count):
            log_case(alpine, assignee=staff)
            log_case(alpine, installed_date=None)
        run_pending()
        return {url: rows_loaded(client_of(staff), url) for url in URLS}

    before = after_adding(MAPPED_CASES // 2)
    assert before["/api/v1/complaints/"] > 50
    assert after_adding(10) == before
