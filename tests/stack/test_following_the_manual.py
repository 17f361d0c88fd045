"""The pages whose commands need a stack."""

import pytest

from infra.local.stack import local_stack
from tests.support.manual import PAGES, follow


@pytest.fixture(scope="module")
def own_stack():
    """Not the shared one: the pages load terms, publish rates and bill the example customers."""
    with local_stack() as running:
        yield running


@pytest.mark.parametrize("page", [page for page in PAGES if page.needs_stack()], ids=str)
def test_a_pages_commands_succeed_and_print_what_it_shows(page, own_stack, tmp_path):
    follow(page, tmp_path, own_stack.settings)
