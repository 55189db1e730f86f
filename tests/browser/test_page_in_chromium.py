"""The page in a real Chromium, which can reach nothing but the local server. Run it with scripts/test-page."""

import base64
import json
import os
import re
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect, sync_playwright
from support import ARCHIVE, SMALL, archived

import certify
import checker

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
FINISHED = re.compile("verdict")
PATIENCE = 90_000  # milliseconds
DROP = """([name, encoded]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0))], name));
    document.getElementById("drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder, command = tmp_path_factory.mktemp("page"), [sys.executable, "-m", "certify"]
    subprocess.run([*command, "page", "-o", folder], check=True)
    with subprocess.Popen(
        [*command, "serve", folder, "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        server.terminate()


@pytest.fixture(scope="module")
def session(address):
    """One page serves all the tests, since Pyodide takes seconds to start."""
    program = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    assert program, "put Chromium on the PATH, or name it in CHROMIUM"
    faults = []

    def admit(route):
        request = route.request
        if request.method == "GET" and request.url.removeprefix("blob:").startswith(address):
            route.continue_()
        else:
            faults.append(f"{request.method} {request.url}")
            route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        context = browser.new_context()
        context.route("**/*", admit)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(address)
        expect(page.get_by_role("status")).to_have_text("Ready.", timeout=PATIENCE)
        yield page, faults
        browser.close()


@pytest.fixture
def page(session):
    page, faults = session
    yield page
    assert faults == []


def finished(page):
    expect(page.get_by_role("status")).to_have_text(FINISHED, timeout=PATIENCE)
    return page.get_by_role("status").text_content()


def choose(page, *files):
    page.locator("#files").set_input_files(files)
    return finished(page)


def drop(page, name, data):
    page.evaluate(DROP, [name, base64.b64encode(data).decode()])
    return finished(page)


def verdicts(page):
    return page.locator("summary").all_text_contents()


@pytest.mark.parametrize(
    ("name", "verdict", "marks"),
    [
        ("cubic-discs.json", "verified", 11),
        ("strip.json", "conditional", 1),
        ("rejected/isolation.radius.json", "rejected", 0),
        ("README.md", "invalid", 0),
        ("equation-orr-sommerfeld.json", "verified", 1),
    ],
)
def test_a_dropped_file_gets_the_commands_verdict_and_words(page, name, verdict, marks):
    path = ARCHIVE / name
    assert drop(page, path.name, path.read_bytes()) == f"The verdict is: {verdict}."
    report = checker.verify(path)
    assert verdicts(page) == [f"{report.verdict} {path.name}"]
    assert page.locator("pre").text_content() == (report.reason or report.theorem)
    assert page.locator("svg .assumed" if verdict == "conditional" else "svg .dot").count() == marks


@pytest.mark.parametrize("name", ["proof.zip", "proof.tar.gz"])
def test_a_bundle_with_a_sweep(page, tmp_path, name):
    sweep = certify.sweep("p^2 + a*x^2", vary="a=1,2", index=1, output=tmp_path / "well")
    bundle = certify.bundle(sweep, ARCHIVE / "strip.json", output=tmp_path / name)
    assert (
        choose(page, bundle.file) == "The worst verdict is: conditional. In all: 1 conditional, 2 verified."
    )
    inside = f"{name}/spectral-proof/certificates"
    points = [f"verified {inside}/well/point-{k}.json" for k in (1, 2)]
    assert verdicts(page) == [f"conditional {inside}/strip.json", *points]
    assert "summary.csv" in page.locator("#notes").text_content()
    assert drop(page, name, bundle.file.read_bytes()[:5000]) == "The verdict is: invalid."


def test_the_small_archive_and_the_conformance_suite_get_their_verdicts(page):
    refused = sorted((ARCHIVE / "rejected").glob("*.json"))
    choose(page, *(ARCHIVE / f"{name}.json" for name in SMALL), *refused)
    accepted = [f"{'conditional' if name == 'strip' else 'verified'} {name}.json" for name in SMALL]
    assert verdicts(page) == [*accepted, *(f"{checker.verify(path).verdict} {path.name}" for path in refused)]


def test_a_file_that_nests_without_end_is_invalid(page):
    assert drop(page, "deep.json", b"[" * 1_000_000) == "The verdict is: invalid."


def test_stop_ends_a_long_check_and_the_keyboard_starts_another(page):
    page.locator("#files").set_input_files(ARCHIVE / "cubic.json")
    expect(page.get_by_role("status")).to_contain_text("cubic.json: order", timeout=PATIENCE)
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Choose files").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert (finished(page), verdicts(page)) == ("Stopped, with no verdict.", [])
    deadline = time.monotonic() + 20  # the check itself would take minutes
    while page.workers and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    assert page.workers == []
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Enter")
    chooser.value.set_files(ARCHIVE / "matrix.json")
    expect(page.get_by_role("status")).to_have_text("The verdict is: verified.", timeout=PATIENCE)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("pre")).to_be_hidden()


def test_a_files_text_stays_text(page):
    markup = "<img src=x onerror=alert(1)>"
    drop(page, f"{markup}.json", json.dumps(archived("matrix") | {markup: 1}).encode())
    assert verdicts(page) == [f"invalid {markup}.json"]
    assert markup in page.locator("pre").text_content()
    assert page.locator("img").count() == 0


def test_the_policy_keeps_the_page_and_its_worker_from_other_origins(page, address):
    """The other origin is this same server by another name, which only the policy can tell apart."""
    attempt = """(address) => new Promise((resolve) => {
        self.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(address).catch(() => null).then(() => setTimeout(resolve, 2000, "no violation"));
    })"""
    other = address.replace("127.0.0.1", "localhost")
    assert [each.evaluate(attempt, other) for each in (page, *page.workers)] == ["connect-src"] * 2


def test_a_narrow_screen_needs_no_sideways_scrolling(page):
    page.set_viewport_size({"width": 320, "height": 640})
    drop(page, f"{'long' * 30}.json", (ARCHIVE / "count-cover.json").read_bytes())
    expect(page.locator("svg .region")).to_have_count(1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
