"""The static folder that holds the page and all that it needs."""

import json
from pathlib import Path

from certify.browser.runtime import fetch_runtime
from certify.browser.specification import read_specification
from certify.core.errors import InputError
from certify.core.files import check_folder_name, write_atomically
from certify.core.options import option
from certify.exporting.bundle import checker_source, checksums, zip_files

DEFAULT_FOLDER = "checker-page"
PINS = "runtime.toml"  # it also marks a folder as one of ours
INDEX = "index.html"
SUFFIXES = (".html", ".css", ".js", ".py", ".toml")
ON_THE_PAGE = (  # they make the tables and compare digits, and no verdict rests on them
    *(f"browser/{name}.py" for name in ("comparison", "labels", "marks", "pasted", "quantities", "table")),
    *(f"readers/tables/{name}.py" for name in ("cells", "entries", "latex", "numerals", "rows")),
    "results/digits.py",
)
DOWNLOADS = ("checker.zip", "display.zip", "driver.py", "stand_ins.py", "conditions.json")


def sources() -> Path:
    """A wheel has them beside this module, and a checkout has them at its top."""
    installed = Path(__file__).parent / "web"
    return installed if installed.is_dir() else Path(__file__).parents[2] / "web"


def is_page(folder: Path) -> bool:
    return (folder / PINS).is_file() and (folder / "runtime").is_dir()


def display_modules() -> dict[str, bytes]:
    return {f"certify/{name}": (Path(__file__).parents[1] / name).read_bytes() for name in ON_THE_PAGE}


def write_page(folder: Path) -> None:
    """Nothing is written until all is fetched and checked. An earlier page is brought up to date."""
    check_folder_name(folder)
    if folder.exists() and not is_page(folder) and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(
            f"{folder} is neither empty nor a page. Choose another folder with {option('output')}"
        )
    files = {path.name: path.read_bytes() for path in sources().iterdir() if path.suffix in SUFFIXES}
    files |= {f"runtime/{name}": data for name, data in fetch_runtime(sources() / PINS).items()}
    source = {name: text.encode() for name, text in sorted(checker_source().items())}
    files["SPEC.md"] = source["SPEC.md"]
    modules = {name: data for name, data in source.items() if name.startswith("checker/")}
    files["checker.zip"] = zip_files(modules, prefix="")
    files["display.zip"] = zip_files(display_modules(), prefix="")
    page, conditions = read_specification(source["SPEC.md"].decode())
    files |= {"specification.html": page.encode(), "conditions.json": json.dumps(conditions).encode()}
    sizes = {name: len(data) for name, data in files.items() if name in DOWNLOADS or "/" in name}
    files["downloads.json"] = json.dumps(sizes).encode()
    files["SHA256SUMS"] = checksums(files)
    (folder / "runtime").mkdir(parents=True, exist_ok=True)
    for name in sorted(
        files, key=lambda name: name != PINS
    ):  # so that a build that is cut short can be redone
        write_atomically(folder / name, files[name])
