from rest_framework.pagination import CursorPagination


class NewestFirst(CursorPagination):
    """A cursor costs the same on any page of any list, and skips no row while others write."""

    ordering = "-id"
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000
