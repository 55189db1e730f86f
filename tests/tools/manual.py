"""Make the Python call that means the same as a command of the manual, and compare what the two give."""

import json
import re
import shlex
from pathlib import Path

import pytest

import certify
from certify.core.options import wording_for

KEYWORDS = {"param": "parameters", "o": "output", "table": "table_number"}
ERRORS = {1: certify.NotCertifiedError, 2: certify.InputError}


def as_call(line):
    """The command's name, its arguments, and its options as Python values."""
    _, name, *words = shlex.split(line, comments=True)
    arguments, options = [], []
    for word in words:
        if flag := re.fullmatch(r"--([a-z-]+)|-(o)", word):
            options.append((flag[flag.lastindex].replace("-", "_"), []))
        else:
            (options[-1][1] if options else arguments).append(_value(word))
    keywords = {}
    for flag, values in options:
        keyword = KEYWORDS.get(flag, flag)
        value = tuple(values) if len(values) > 1 else values[0] if values else True
        keywords[keyword] = [keywords[keyword], value] if keyword in keywords else value
    if keywords.pop("no_follow", False):
        keywords["follow"] = False
    keywords.pop("verbose", None)
    return name.replace("-", "_"), arguments, keywords


def _value(word):
    if re.fullmatch(r"-?[0-9]+", word):
        return int(word)
    return float(word) if re.fullmatch(r"-?[0-9]+\.[0-9]{1,9}", word) else word


def check_function_agrees(line, status, printed):
    """Call it in the folder where the command has just run."""
    name, arguments, keywords = as_call(line)
    if name == "__version":
        assert printed == f"certify {certify.__version__}\n"
    elif name == "list":
        assert printed == "".join(f"{each}\n" for each in certify.operators())
    elif status == 2 or (status == 1 and name not in ("audit", "sweep")):
        with pytest.raises(ERRORS[status]):
            getattr(certify, name)(*arguments, **keywords)
    else:
        written = re.search(r"^Wrote (\S+?)[.,](?:$| )", printed, re.M)
        file = written and Path(written[1])
        with wording_for(in_shell=True):  # advice names flags in one, and keywords in the other
            COMPARISONS.get(name, _proof)(name, arguments, keywords, status, printed, file)


def _proof(name, arguments, keywords, status, printed, file):
    certificate = getattr(certify, name)(*arguments, **keywords | {"output": None})
    assert certificate.data == file.read_bytes()
    assert printed.startswith(certificate.heading)


def _sweep(name, arguments, keywords, status, printed, file):
    result = certify.sweep(*arguments, **keywords | {"output": None})
    assert result.table.read_bytes() == file.read_bytes()
    assert printed.startswith(result.summary())
    assert bool(result.problems) == bool(status)


def _audit(name, arguments, keywords, status, printed, file):
    wants_json = keywords.pop("json", False)
    result = certify.audit(*arguments, **keywords)
    assert json.loads(printed) == result.to_json() if wants_json else printed == f"{result}\n"
    assert result.exit_code == status


def _export(name, arguments, keywords, status, printed, file):
    expected = file.read_text() if file else printed
    assert certify.export(*arguments, **keywords) == expected


def _bundle(name, arguments, keywords, status, printed, file):
    assert certify.bundle(*arguments, **keywords).sha256 in printed


def _formal(name, arguments, keywords, status, printed, file):
    assert printed.endswith("".join(f"{note}\n" for note in certify.formal(*arguments, **keywords).notes))


def _plot(name, arguments, keywords, status, printed, file):
    if arguments[0] == "paper":  # one figure stands for all, which are slow
        assert certify.plot_paper(arguments[-1], **keywords)[0].name in printed
        return
    figure = certify.plot(*arguments, **keywords | {"output": None})
    assert printed == f"{certify.caption(figure)}\nWrote {file}.\n"


COMPARISONS = {
    "sweep": _sweep,
    "audit": _audit,
    "export": _export,
    "bundle": _bundle,
    "formal": _formal,
    "plot": _plot,
}
