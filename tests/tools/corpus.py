"""Write the cases of tests/tools/broken to certificates/rejected, as a conformance suite.

python tests/tools/corpus.py
"""

import json

from broken import CASES
from support import ARCHIVE

FOLDER = ARCHIVE / "rejected"


def corpus():
    """The bytes of each file, by name."""
    files = {f"{case.name}.json": json.dumps(case.document(), separators=(",", ":")) for case in CASES}
    rows = sorted(f"{case.name}.json,rejected,{case.inequality}" for case in CASES)
    files["expected.csv"] = "\n".join(["file,verdict,condition", *rows])
    return {name: f"{text}\n".encode() for name, text in files.items()}


if __name__ == "__main__":
    for path in FOLDER.glob("*"):
        path.unlink()
    FOLDER.mkdir(exist_ok=True)
    for name, data in corpus().items():
        (FOLDER / name).write_bytes(data)
