"""Headless Chromium, for the tests of pages."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

DESKTOP, PHONE = {"width": 1366, "height": 900}, {"width": 375, "height": 740}
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_NAMES = ("chromium", "chromium-browser", "google-chrome")


@contextmanager
def launched():
    """Chromium from PATH. Without it a test skips, or fails in CI."""
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install Chromium, and put it on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def watched(browser, viewport=DESKTOP):
    """A page that fails on a console error, on a dialog, and on any request beyond this machine, which it stops."""
    faults = []

    def outside(url):
        parts = urlsplit(url)
        return parts.scheme not in ("file", "data", "blob", "about") and parts.hostname != "127.0.0.1"

    def stop(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def dismiss(dialog):
        faults.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    with browser.new_context(viewport=viewport) as context:
        context.route(outside, stop)
        page = context.new_page()
        page.on("console", lambda said: said.type == "error" and faults.append(f"console: {said.text}"))
        page.on("pageerror", lambda error: faults.append(f"script: {error}"))
        page.on("websocket", lambda socket: outside(socket.url) and faults.append(f"outside socket: {socket.url}"))
        page.on("dialog", dismiss)
        yield page
        assert not faults, faults


def fits_its_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth")


@pytest.fixture(scope="module")  # no longer, since Playwright occupies the event loop of its thread
def chromium():
    with launched() as browser:
        yield browser


@pytest.fixture
def page(chromium):
    with watched(chromium) as page:
        yield page
