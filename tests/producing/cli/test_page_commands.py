"""`certify page` and `certify serve`, with no network and no browser. tests/browser has the page itself."""

import threading
import zipfile
from http.client import HTTPConnection
from pathlib import Path

import pytest
from support import ROOT

from certify.browser import folder, runtime
from certify.browser.server import open_server


@pytest.fixture
def built(command, monkeypatch):
    monkeypatch.setattr(folder, "fetch_runtime", lambda pins: {"pyodide.mjs": b"export {};"})
    assert command("page")[0] == 0
    return Path("checker-page")


def test_the_page_holds_this_checker_and_replaces_only_a_page(built, command):
    with zipfile.ZipFile(built / "checker.zip") as archive:
        shipped = {name: archive.read(name) for name in archive.namelist()}
    assert shipped == {p.relative_to(ROOT).as_posix(): p.read_bytes() for p in ROOT.glob("checker/**/*.py")}
    assert command("page")[0] == 0
    assert "neither empty nor a page" in command("page", "-o", ".")[2]
    assert "holds no page" in command("serve", ".")[2]


def test_other_bytes_than_the_pinned_ones_are_refused(command, monkeypatch):
    def fetch(tool, words):
        if tool == "npm":
            Path(words[-1], words[2].replace("@", "-") + ".tgz").write_bytes(b"other")

    monkeypatch.setattr(runtime, "_run", fetch)
    monkeypatch.setattr(runtime.shutil, "which", lambda name: name)
    assert "the page is pinned to" in command("page")[2]
    monkeypatch.setattr(runtime.shutil, "which", lambda name: None)
    assert "needs npm" in command("page")[2]
    assert not Path("checker-page").exists()


def test_the_server_gives_the_folder_alone_on_loopback(built, command):
    Path("private.txt").write_text("beside the folder")
    with open_server(built, 0) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

        def get(path):
            connection = HTTPConnection(*server.server_address)
            connection.request("GET", path)
            with connection.getresponse() as response:
                return response.status, response.getheader("Content-Type")

        assert server.server_address[0] == "127.0.0.1"
        assert get("/runtime/pyodide.mjs") == (200, "text/javascript")
        assert get("/../private.txt")[0] == 404
        assert "cannot use port" in command("serve", "--port", server.server_port)[2]
        server.shutdown()
