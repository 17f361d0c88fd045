import pytest

from tests.support.readings import ReadingBook


@pytest.fixture
def book(tmp_path):
    return ReadingBook(tmp_path)
