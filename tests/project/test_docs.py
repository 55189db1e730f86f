"""Run the manual. Each `sh` and `python` block of a page runs in order, in a folder that looks like a clone.

A line must exit 0, unless it ends in `# exits N`. A `text` block shows the end of the output of the block before it.
With --repeats, the slow pages run too, and each command of `certify` is then repeated as a Python call,
which must give the same result.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from manual import check_function_agrees
from support import ROOT, sampled

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *(ROOT / "certificates").glob("*.md")]
SLOW_PAGES = [
    ROOT / f"docs/{name}.md" for name in ("claims", "guide", "lattices", "plots", "publishing", "sweeps")
]  # other tests cover their commands
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.M | re.S)


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )


def wording(output):
    """Radii and last digits depend on a search in floating point, so only six digits of a number are compared."""
    output = re.sub(r"[0-9.]+e-[0-9]+|C_K = [0-9.]+|radius 0[0-9.]+|\b[0-9a-f]{64}\b|…", "#", output)
    return re.sub(r"(\.[0-9]{6})[0-9]+", r"\1", output).split()


@pytest.mark.parametrize(
    "page", sampled(PAGES, usual=set(PAGES) - set(SLOW_PAGES)), ids=lambda page: str(page.relative_to(ROOT))
)
def test_the_commands_of_a_page_do_what_it_says(page, tmp_path, monkeypatch, pytestconfig):
    monkeypatch.chdir(tmp_path)
    for name in ("certificates", "docs/examples"):
        shutil.copytree(ROOT / name, tmp_path / name)
    output = None
    for language, block in BLOCK.findall(page.read_text()):
        if language == "text" and output is not None:
            assert wording(output)[-len(wording(block)) :] == wording(block)
        output = None
        if language == "python":
            result = run([sys.executable, "-c", block], tmp_path)
            assert result.returncode == 0, result.stderr
            output = result.stdout
        for line in block.replace("\\\n", "").splitlines() if language == "sh" else ():
            expected = re.search(r"# exits (\d+)$", line)
            result = run(["bash", "-c", line], tmp_path)
            assert result.returncode == (int(expected[1]) if expected else 0), (line, result.stderr)
            assert "Traceback" not in result.stderr
            output = result.stdout
            if line.startswith("certify ") and pytestconfig.getoption("repeats"):
                check_function_agrees(line, result.returncode, output)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "SPEC.md"], ids=lambda page: str(page.relative_to(ROOT)))
def test_each_link_leads_somewhere(page):
    for link in re.findall(r"\]\(((?!https?:)[\w./#-]+)\)", BLOCK.sub("", page.read_text())):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings
            ], link
