"""One server and one Chromium for all the browser tests, and a watched page for each."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import PATIENCE_MS, watched_page
from tests.support.chromium import MISSING, QUIET, find_chromium
from tests.support.server import serve

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(MISSING)
        chromium = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def app_url(browser):
    with serve() as url:
        yield url


@pytest.fixture
def page(browser):
    with watched_page(browser) as page:
        yield page
