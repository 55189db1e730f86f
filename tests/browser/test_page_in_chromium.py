"""The page in a real Chromium, which can reach nothing but the local server. Run it with scripts/test-page."""

import base64
import io
import json
import os
import re
import shutil
import threading
import time
import unicodedata
from contextlib import suppress
from functools import partial
from http.server import ThreadingHTTPServer
from pathlib import Path

import pytest
from bundles import EDITS, RELEASED, as_zip, released_files
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader
from support import ARCHIVE, SMALL, archived

import certify
import checker
from certify.browser.server import LOOPBACK, Handler
from checker.core.report import EXIT_CODES

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
FINISHED = re.compile("verdict")
PATIENCE = 300_000  # milliseconds
ONE_LINE = "(numbers) => numbers.every((number) => number.getBoundingClientRect().height < 25)"
DROP = """([name, encoded]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0))], name));
    document.getElementById("drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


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
        # Playwright intercepts the file dialog only some time after the first listener is added.
        page.on("filechooser", lambda chooser: None)
        page.goto(address)
        expect(page.get_by_role("status")).to_have_text("Ready.", timeout=PATIENCE)
        yield page, faults
        browser.close()


@pytest.fixture
def page(session):
    page, faults = session
    if page.locator("#clear").is_visible():
        page.get_by_role("textbox").clear()
        page.locator("#clear").click()
    yield page
    assert faults == []


def finished(page):
    expect(page.locator("#running")).to_be_hidden(timeout=PATIENCE)
    expect(page.get_by_role("status")).to_have_text(FINISHED, timeout=PATIENCE)
    return page.get_by_role("status").text_content()


def choose(page, *files):
    page.locator("#files").set_input_files(files)
    return finished(page)


def drop(page, name, data):
    page.evaluate(DROP, [name, base64.b64encode(data).decode()])
    return finished(page)


def verdicts(page):
    return page.locator(".card > summary").all_text_contents()


def saved(page):
    with page.expect_download(timeout=PATIENCE) as download:
        page.get_by_role("button", name="Save the report").click()
    return download.value.path().read_text()


def squeezed(text):
    """A reader of PDF files guesses at spaces, and keeps ligatures."""
    return "".join(unicodedata.normalize("NFKC", text).split())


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
    assert page.locator(".theorem").text_content() == (report.reason or report.theorem)
    assert (
        page.locator("figure").first.locator(".assumed" if verdict == "conditional" else ".dot").count()
        == marks
    )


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
    assert bundle.sha256 in page.locator("#notes").text_content()
    assert drop(page, name, bundle.file.read_bytes()[:5000]).endswith("1 invalid, 1 conditional, 2 verified.")


def test_the_small_archive_and_the_conformance_suite_get_their_verdicts(page):
    refused = sorted((ARCHIVE / "rejected").glob("*.json"))
    choose(page, *(ARCHIVE / f"{name}.json" for name in SMALL), *refused)
    accepted = [f"{'conditional' if name == 'strip' else 'verified'} {name}.json" for name in SMALL]
    expected = [*accepted, *(f"{checker.verify(path).verdict} {path.name}" for path in refused)]
    assert verdicts(page) == sorted(expected, key=lambda line: list(EXIT_CODES).index(line.split()[0]))
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".card table").count() == len(accepted)
    assert page.locator(".rejected a").count() == page.locator(".rejected").count()
    page.evaluate("dispatchEvent(new Event('afterprint'))")


def test_a_file_that_nests_without_end_is_invalid(page):
    assert drop(page, "deep.json", b"[" * 1_000_000) == "The verdict is: invalid."


def test_stop_names_what_is_left_and_the_checker_comes_back_by_itself(page):
    page.locator("#files").set_input_files([ARCHIVE / f"{name}.json" for name in ("chain", "cubic", "angle")])
    how_far = re.compile(r"cubic\.json: order, term \d+ of \d+")
    expect(page.get_by_role("status")).to_have_text(how_far, timeout=PATIENCE)
    expect(page.get_by_role("progressbar")).to_have_attribute("value", re.compile("0"))
    (busy,) = page.workers
    page.get_by_role("button", name="Choose files").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert finished(page).startswith(
        "Stopped. 2 files have no verdict. The verdict is: verified. Not everything"
    )
    assert re.findall(r"no verdict: (\S+)\.json", page.locator("#warnings").inner_text()) == [
        "cubic",
        "angle",
    ]
    expect(page.locator("#loading")).to_be_hidden(timeout=PATIENCE)
    deadline = time.monotonic() + 20
    while busy in page.workers and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    assert len(page.workers) == 1 and busy not in page.workers
    expect(page.get_by_role("button", name="Choose files")).to_be_focused()
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Enter")
    chooser.value.set_files(ARCHIVE / "angle.json")
    expect(page.locator(".card")).to_have_count(2, timeout=PATIENCE)
    text = saved(page)
    assert (
        "no verdict: cubic.json." in text and "no verdict: angle" not in text and "File: chain.json" in text
    )


def test_the_saved_copied_and_printed_record_of_a_bundle(page, sweep_bundle, is_commands_report):
    second = Path(shutil.copy(ARCHIVE / "strip.json", sweep_bundle.parent))
    choose(page, sweep_bundle)
    assert choose(page, second) == "The worst verdict is: conditional. In all: 1 conditional, 21 verified."
    assert verdicts(page)[0] == "conditional strip.json"
    text = saved(page)
    assert text.count("Let H = ") == 22 and is_commands_report(text, sweep_bundle, second)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy it").click()
    expect(page.get_by_role("status")).to_contain_text("copied")
    assert is_commands_report(page.evaluate("navigator.clipboard.readText()"), sweep_bundle, second)

    page.locator("summary").nth(5).click()
    paper = squeezed("".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages))
    wanted = [line.removeprefix("File: ") for line in text.splitlines()[4:] if not line.startswith("Verdict")]
    assert [line for line in wanted if squeezed(line) not in paper] == []
    assert re.search(rf"checker{checker.__version__}.*Printedon20\d\d-", paper)
    expect(page.locator(".card:not([open])")).to_have_count(1)
    assert choose(page, second).endswith("1 conditional, 21 verified.")


def test_a_long_number_is_whole_on_paper_and_unbroken_on_the_screen(page, tmp_path):
    certificate = certify.produce(index=1, digits=200, output=tmp_path / "long.json")
    choose(page, tmp_path / "long.json")
    paper = squeezed("".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages))
    assert certificate.report.claims[0]["re"] in paper
    assert page.locator("span.number").evaluate_all(ONE_LINE)


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_bundle_is_invalid(page, tmp_path, edit):
    name, change, fault = EDITS[edit]
    assert choose(page, as_zip(released_files({name: change}), tmp_path / "a.zip")).startswith(
        "The worst verdict is: invalid. In all: 1 invalid, "
    )
    assert verdicts(page)[0] == "invalid a.zip/spectral-proof"
    assert f"{name!a} {fault}" in page.locator(".theorem").first.text_content()


def test_released_bundles_raise_no_alarm_and_an_inner_archive_does(page, tmp_path):
    assert choose(page, *RELEASED) == "The worst verdict is: verified. In all: 8 verified."
    assert page.locator("#notes").text_content().count("files match SHA256SUMS") == 2
    nested = as_zip(released_files() | {"more.zip": b""}, tmp_path / "a.zip")
    assert choose(page, nested).endswith("Not everything was checked: see below.")
    expect(page.locator("#warnings")).to_contain_text("more.zip is an archive, and was NOT checked")


def test_pasted_digits_are_compared(page):
    choose(page, ARCHIVE / "cubic-discs.json")
    values = "n <b>E</b>\n0 1.156\u2009267\u200907\n1 41.092287 × 10⁻¹\n2 7.562 2741\n−0.318 13 + 1.337 24i"
    page.get_by_role("textbox").fill(values)
    page.get_by_role("button", name="Compare").click()
    outcomes = page.locator("#comparison td strong")
    expected = ["correctly rounded", "within one unit of its last digit", "in no proved disc"]
    expect(outcomes).to_have_text([*expected, "in no proved disc"])
    expect(page.locator(".unread li")).to_have_text(["line 1: n <b>E</b>"])
    choose(page, ARCHIVE / "characteristic.json")
    expect(outcomes).to_have_text([*expected, "correctly rounded"])


def test_a_pasted_number_is_judged_and_a_parameter_is_set_aside(page, tmp_path):
    certify.produce("p^2 + x^2", index="1-3", digits=8, complete=True).save(tmp_path / "well.json")
    choose(page, tmp_path / "well.json")
    page.get_by_role("textbox").fill("0.25 0 1.000000\n0.25 1 3.000000\n0.25 3 5.000000")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison")).to_contain_text("differs from the proved index: 1 of 3")
    expect(page.locator("#comparison tr").last).to_contain_text("should be 2")
    expect(page.locator("#comparison")).to_contain_text("count from 0")
    expect(page.locator(".unread li")).to_contain_text(["parameter"] * 3)


def test_the_table_has_only_proved_digits_and_the_theorem_marks_the_others(page):
    choose(page, ARCHIVE / "strip.json")  # the disc is 1.156267072 ± 8e-8
    cells = ["1", "not proved", "1.156267", "8e-8", "if the assumptions hold: simple real eigenvalue"]
    expect(page.locator("td")).to_have_text(cells)
    expect(page.locator(".unproved")).to_have_text(["072"])


def test_close_and_nearly_real_eigenvalues_are_drawn_apart(page, tmp_path):
    rows = [["5001", "0", "0"], ["0", "5003 - i/10000", "0"], ["0", "0", "5005"]]
    certify.produce(rows, digits=12, output=tmp_path / "close.json")
    choose(page, tmp_path / "close.json")
    a, b, c = (dot.bounding_box() for dot in page.locator("svg .dot").all())
    assert min(b["x"] - a["x"], c["x"] - b["x"], b["y"] - a["y"]) > 100
    expect(page.locator("svg .label")).to_have_text(["1", "2", "3"])


def test_the_entries_of_a_large_matrix_can_be_opened(page, tmp_path):
    rows = [[(j + 1) * (j == k) + (k == j + 1) for k in range(40)] for j in range(40)]
    certify.produce(rows, index=1, digits=5, output=tmp_path / "large.json")
    choose(page, tmp_path / "large.json", ARCHIVE / "matrix.json")
    page.get_by_text("Every entry of the matrix").click()
    expect(page.locator(".entries pre")).to_contain_text("H[38,39] = 1\nH[39,39] = 40")


def test_ltp_and_a_failed_condition_are_explained_with_links(page):
    choose(page, ARCHIVE / "rejected/wronskian.radius.json", ARCHIVE / "potential.json")
    expect(page.locator(".rejected")).to_contain_text("The proof needs the condition wronskian.radius, which")
    for card, words in ((".rejected", "`wronskian.radius`"), (".verified", "5.4 Isolation")):
        with page.context.expect_page() as opened:
            page.locator(card).get_by_role("link").click()
        expect(opened.value.locator(":target")).to_contain_text(words)
        opened.value.close()


@pytest.mark.parametrize("fault", ["cut", "stalled", "missing"])
def test_a_download_that_fails_gives_an_error_and_a_retry(session, site, fault):
    mended = threading.Event()

    class Faulty(Handler):
        def copyfile(self, source, output):
            if mended.is_set() or not self.path.endswith(".wasm"):
                with suppress(ConnectionError):  # the page drops its other downloads too
                    super().copyfile(source, output)
            else:
                output.write(source.read(10**6))
                mended.wait(PATIENCE / 1000 * (fault == "stalled"))

        def translate_path(self, path):
            is_gone = fault == "missing" and path.endswith(".whl") and not mended.is_set()
            return super().translate_path(path) + "-gone" * is_gone

        def send_header(self, name, value):
            super().send_header(name, "no-store" if name == "Cache-Control" else value)

    with (
        ThreadingHTTPServer((LOOPBACK, 0), partial(Faulty, directory=site)) as server,
        session[0].context.browser.new_page() as page,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        page.clock.install()
        page.goto(f"http://{LOOPBACK}:{server.server_port}/")
        page.locator("#files").set_input_files(ARCHIVE / "matrix.json")
        if fault == "stalled":
            total = json.loads((site / "downloads.json").read_text())
            arrived = (sum(total.values()) - total["runtime/pyodide.asm.wasm"] + 10**6) / 10**6
            expect(page.locator("#loaded")).to_contain_text(f"{arrived:.1f} of ", timeout=PATIENCE)
            page.wait_for_timeout(500)
            page.clock.fast_forward(31_000)
        expect(page.get_by_role("alert")).to_contain_text("could not be loaded", timeout=PATIENCE)
        expect(page.locator("#loading")).to_be_hidden()
        mended.set()
        page.get_by_role("button", name="Try again").click()
        assert finished(page) == "The verdict is: verified."
        server.shutdown()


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
