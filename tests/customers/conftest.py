import pytest

from tests.support.customers import CustomersBook


@pytest.fixture
def book(tmp_path):
    return CustomersBook(tmp_path)
