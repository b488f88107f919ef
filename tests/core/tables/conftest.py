import pytest

from tests.support.tables import causes, read


@pytest.fixture
def read_text(db, tmp_path):
    def read_text(content, encoding="utf-8", **arguments):
        path = tmp_path / "file.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return read(path, **arguments)

    return read_text


@pytest.fixture
def column(read_text):
    """The values read from one column of cells, which must all be accepted."""

    def column(header, *texts, delimiter=","):
        lines = [f'Pat{delimiter}"{text}"\n' for text in texts]
        report, rows = read_text(f"complainant{delimiter}{header}\n{''.join(lines)}")
        assert causes(report) == []
        return [value for row in rows for name, value in row.items() if name != "complainant"]

    return column
