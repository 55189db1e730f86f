"""SPEC.md as a page that a link can point into, and what each of its conditions states."""

import re
from html import escape

HEADING = re.compile(r"#{2,3} ([0-9.]+?)\.? .*")
CONDITION = re.compile(r"\| ((?:`[a-z0-9-]+\.[a-z0-9.-]+`(?:, )?)+) \| (.*) \|")
PAGE = """\
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'self'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spectral certificates: the specification</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="style.css">
<pre class="specification">{}</pre>
</html>
"""


def read_specification(text: str) -> tuple[str, dict[str, dict[str, str]]]:
    """The page has an anchor for each section and each condition."""
    lines, section = [], ""
    conditions: dict[str, dict[str, str]] = {}
    for line in text.splitlines():
        written = escape(line)
        if heading := HEADING.fullmatch(line):
            section = heading[1]
            written = f'<strong id="{section}">{written}</strong>'
        elif row := CONDITION.fullmatch(line):
            for name in re.findall("`(.*?)`", row[1]):
                if name not in conditions:
                    conditions[name] = {"section": section, "statement": re.sub(r"`|\\(?=\|)", "", row[2])}
                    written = f'<span id="{name}">{written}</span>'
        lines.append(written)
    return PAGE.format("\n".join(lines)), conditions
