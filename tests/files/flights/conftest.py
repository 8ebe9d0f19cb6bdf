import pytest

from crewtui.files.flights import ReadOptions, read
from models.domain.errors import InputError


@pytest.fixture
def file(tmp_path):
    def write(content, name="flights.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def reading(file):
    return lambda content, **options: read(file(content), ReadOptions(**options))


@pytest.fixture
def refusal(reading):
    def message(content, **options):
        with pytest.raises(InputError) as caught:
            reading(content, **options)
        return str(caught.value)

    return message
