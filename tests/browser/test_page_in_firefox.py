"""A referee's whole visit in a real Firefox, which can look up no name. Run it with scripts/test-page."""

import os
import shutil
import socket

import pytest
from bundles import EDITS, as_zip, released_files
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

PATIENCE = 180  # seconds


@pytest.fixture
def firefox(tmp_path):
    program = os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "put Firefox on the PATH, or name it in FIREFOX"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {
        "network.dns.disabled": True,
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
    }
    log = str(tmp_path / "firefox.log")
    browser = Marionette(
        port=port, bin=os.path.realpath(program), headless=True, prefs=settings, gecko_log=log
    )
    try:
        browser.start_session()
        yield browser
    finally:
        browser.cleanup()


def test_bundles_are_checked_compared_and_recorded(
    firefox, address, sweep_bundle, tmp_path, is_commands_report
):
    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    def wait_for(selector, words):
        Wait(firefox, PATIENCE).until(lambda _: words in find(selector).text, message=words)

    firefox.navigate(address)
    firefox.execute_script("document.getElementById('files').hidden = false")  # or no key reaches it
    find("#files").send_keys(str(sweep_bundle))
    wait_for("#status", "In all: 21 verified.")
    name, change, _ = EDITS["digit"]
    edited = as_zip(released_files({name: change}), sweep_bundle.parent / "edited.zip")
    find("#files").send_keys(str(edited))
    wait_for("#status", "In all: 1 invalid, 25 verified.")
    assert find("#verified svg .dot").rect["width"] > 0

    find("#values").send_keys("1.414 213 56, 4.242 640 9, what")
    find("#compare").click()
    wait_for(
        "#comparison", "last digit: 1 of 2. Values that lie in no proved disc: 1 of 2. Pieces not read: 1."
    )

    find("#save").click()
    saved = tmp_path / "report.txt"
    Wait(firefox, PATIENCE).until(lambda _: saved.exists() and saved.stat().st_size)
    assert is_commands_report(saved.read_text(), sweep_bundle, edited)
