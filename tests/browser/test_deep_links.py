import pytest
from playwright.sync_api import expect

from tests.support.browser import open_app
from tests.support.server import serve


@pytest.mark.parametrize("title", ["Explore", "Data", "Graph", "Lessons", "Benchmark"])
def test_a_link_opens_its_page_on_a_server_that_has_served_nothing(page, title):
    with serve() as url:
        open_app(page, f"{url}/{title.lower()}")
        expect(page).to_have_title(f"{title} · MMB Explorer")
        expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)
        expect(page.get_by_role("dialog")).to_have_count(0)
        page.goto("about:blank")
