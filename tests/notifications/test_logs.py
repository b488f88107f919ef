import logging


def test_a_signed_link_reaches_the_log_masked_even_in_a_traceback():
    (handler,) = (each for each in logging.getLogger().handlers if each.name == "stderr")
    path = "/link/notice/1-s3cr3t/"
    error = ValueError(path)
    record = logging.makeLogRecord(
        {"msg": "Internal Server Error: %s", "args": (path,), "exc_info": (ValueError, error, None)}
    )
    assert handler.format(record).count("/link/[hidden]") == 2
    assert "s3cr3t" not in handler.format(record)
