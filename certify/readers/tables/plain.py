"""Tables whose columns are parted by spaces. A space may also stand inside a number."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

import attrs

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.cells import is_figure, looks_numeric
from certify.readers.tables.headings import parameter_named, role_of
from certify.readers.tables.latex import plain_latex
from certify.readers.tables.numerals import DASHES, THIN_SPACES
from certify.readers.tables.rows import Hints, Row

COMMENT = re.compile(r"\s*(?:#|%|//)+")
_INNER = THIN_SPACES[0]  # stands for a space that parts no cells, and keeps every character in its place
_SAME_WIDTH = str.maketrans(dict.fromkeys(DASHES, "-") | dict.fromkeys('\xa0"$\u2002\u2003\u2007\u3000', " "))
_SIZE = rf"[0-9.][-+0-9.,eEdD()`*^×{THIN_SPACES}]*"
_INSIDE_A_CELL = [
    re.compile(pattern)
    for pattern in (
        r"(?<=[0-9.)]) *(?:[×x*·⋅]|\\times) *10(?: *\^ *| (?=[-+][0-9]+(?![.,0-9])))?",
        r"(?<=[0-9.]) +[eEdD] ?[-+]? ?[0-9]{1,3}(?![.,0-9])|(?<=[0-9.][eEdD]) [-+]?[0-9]{1,3}(?![.,0-9])",
        rf"[.,·][0-9{THIN_SPACES}]+\)? +[(\[][-+]? ?[0-9.]+[)\]]",
        r"(?<=[0-9.)]) +(?:\*? ?(?:[ijI]|im)|\.\.\.|…|\^?[*†‡]+|\^[a-z])(?=[ ,]|$)(?! +\^?[*†‡])",
        r"(?<=[0-9.)]) *(?:[±∓]|\+/?-|\\pm) *",
        r"\[[^\[\]]*[0-9][^\[\]]*\]|\w\([^()]*=[^()]*\)|mpc\([^()]*\)",
        rf"(?:[.,·][0-9]*|[0-9])[^ ]* *[-+] *(?:{_SIZE}(?:[ijI]|im)\b|[ijI][ *]?{_SIZE})",
    )
]
_ONLY_PLAIN_NUMBERS = re.compile(r" *(?:-?[0-9]+(?:\.[0-9]+(?:e[-+][0-9]+)?)?(?: +|$))*")
_HEADING = re.compile(
    r"(?:(?:Re|Im|Real|Imag) +(?!Re\b|Im\b))?[^ =]*(?: *= *[^ ]+|[^ ])(?: +(?:[(\[][^()\[\]]*[)\]]|part|bound\b))*"
)
_ENDS_IN_DECIMALS = re.compile(r"[.,·](?:[0-9]+ )*([0-9]+)$")
_GROUP = re.compile(r"([0-9]+)(?![0-9]|[.,·/][0-9])(.*)")


@attrs.frozen
class _Word:
    start: int
    end: int
    text: str


_Line = list[_Word]


def split_words(line: str, number: int, hints: Hints) -> list[str]:
    """The numbers on one line of a list."""
    words = _words(line)
    runs = _runs(words, True)
    if hints.delimiter == "grouped":
        words = _with_complex_sums(_merged(words, runs))
    for start, _ in runs if hints.delimiter is None else []:
        if _may_be_grouped(words, start):
            raise _doubt(number, words[start : start + 2])
    return [word.text for word in _signed(words)]


def plain_rows(text: str, hints: Hints, parameters: Collection[str]) -> list[Row]:
    lines = dict(enumerate(text.expandtabs().split("\n"), 1))
    words = {number: _words(line) for number, line in lines.items() if not COMMENT.match(line)}
    figures = {number: line for number, line in words.items() if _is_of_figures(line, parameters)}
    first = next(iter(figures), 0)
    header_line = next((k for k in range(first - 1, 0, -1) if re.search(r"\w", lines[k])), 0)
    headings = _headings(lines.get(header_line, ""))
    if _groups_are_digits(figures, headings, hints, parameters):
        figures = _with_groups(figures, headings, hints)
    figures = _with_imaginary_parts(_with_signs(figures, headings))
    aligned = _aligned(figures, hints)
    width = max(map(len, aligned.values()), default=0)
    rows = []
    for number, line in lines.items():
        if number in aligned:
            cells = aligned[number]
        elif number in words and any(is_figure(word.text) for word in words[number]) and "=" not in line:
            cells = [word.text for word in words[number]]
        else:
            choices = _headings(line)
            cells = next((names for names in choices if len(names) == width), choices[0])
        if number == header_line and figures and len(cells) + 1 == width:
            is_indented = len(line) - len(line.lstrip()) > figures[first][0].end
            cells = [""] * is_indented + cells  # a data frame's row numbers have no heading
        cells = [plain_latex(cell) if "\\" in cell or "{" in cell else cell for cell in cells]
        rows.append(Row(number, tuple(cells), is_comment=number not in words))
    return rows


def _words(line: str) -> _Line:
    if not _ONLY_PLAIN_NUMBERS.fullmatch(line):
        line = line.translate(_SAME_WIDTH).replace(r"\,", 2 * _INNER)
        line = re.sub(r"^( *[^ =]+) *=", lambda label: label[1].ljust(len(label[0]) - 1) + "=", line)
        for pattern in _INSIDE_A_CELL:
            line = pattern.sub(_closed_up, line)
    found = re.finditer(r"[^ =]+\([^ ]*=[^ ]*\)|[^ =]+|=", line)
    return [_Word(*word.span(), " ".join(word[0].split())) for word in found if word[0].strip()]


def _closed_up(match: re.Match[str]) -> str:
    is_label_and_number = match.start() == len(match.string) - len(match.string.lstrip()) and re.match(
        r"[0-9]+ +[-+][0-9.]", match[0]
    )
    return match[0] if is_label_and_number else match[0].replace(" ", _INNER)


def _is_of_figures(line: _Line, parameters: Collection[str]) -> bool:
    """Whether it is a row of the body, and not a title or a header such as `n  g = 0.1`."""
    texts = [word.text for word in line]
    numbers = [k for k, text in enumerate(texts) if looks_numeric(text) and texts[k - 1] != "="]
    if _states_a_level(texts, parameters):
        return True
    if not numbers:
        return False
    return numbers[0] == 0 or (numbers[0] <= 3 and (len(numbers) > 1 or is_figure(texts[numbers[0]])))


def _states_a_level(texts: Sequence[str], parameters: Collection[str]) -> bool:
    """Such as `E_1 = 1.156` or `n=1 E=1.156`."""
    signs = [k for k in range(1, len(texts) - 1) if texts[k] == "="]
    names = [
        texts[k - 1]
        for k in signs
        if is_figure(texts[k + 1]) and not parameter_named(texts[k - 1], parameters)
    ]
    levels = [name for name in names if role_of(name) == "value" or re.search("[0-9]", name)]
    return len(levels) == 1 and sum(map(str.isalpha, texts)) <= len(signs) + 1


def _has_figure(line: _Line) -> bool:
    return any(is_figure(word.text) for word in line)


def _headings(line: str) -> list[list[str]]:
    """The ways to split a header: at wide gaps if it has any, and into single headings."""
    comment = COMMENT.match(line)
    line = line[comment.end() if comment else 0 :].translate(_SAME_WIDTH).strip()
    line = re.sub(" *= *", " = ", line)
    wide = re.split(" {2,}", line)
    return [wide] * (len(wide) > 1) + [_HEADING.findall(line)]


def _joined(words: Sequence[_Word]) -> _Word:
    return _Word(words[0].start, words[-1].end, " ".join(word.text for word in words))


def _runs(line: _Line, any_size: bool) -> list[tuple[int, int]]:
    """The slices of the line that may be one number with its decimals in groups."""
    runs = []
    for start, word in enumerate(line[:-1]):
        decimals = _ENDS_IN_DECIMALS.search(word.text)
        if not decimals:
            continue
        end, size = start + 1, len(decimals[1])
        while end < len(line) and (group := _GROUP.fullmatch(line[end].text)):
            if len(group[1]) > size and not any_size:
                break
            end += 1
            if group[2] or (len(group[1]) < size and not any_size):
                break
        if end > start + 1:
            runs.append((start, end))
    return runs


def _may_be_grouped(line: _Line, start: int) -> bool:
    """Whether the word after this decimal could go on with its digits."""
    size = len(re.split("[.,·]", line[start].text)[-1])
    following = [word.text for word in line[start + 1 : start + 3]]
    is_repeated = len(following) == 2 and all(map(str.isdigit, following)) and len(following[0]) in (3, size)
    fits = size in (3, 4, 5, 10) and len(re.split("[^0-9]", following[0])[0]) <= size
    return fits or is_repeated or bool(re.match("0[0-9]|[0-9]{5}", following[0]))


def _groups_are_digits(
    figures: dict[int, _Line], headings: list[list[str]], hints: Hints, parameters: Collection[str]
) -> bool:
    """In `1.156 200` the 200 may be three more decimals, or a column."""
    if hints.delimiter:
        return hints.delimiter == "grouped"
    found = [(number, start) for number, line in figures.items() for start, _ in _runs(line, True)]
    doubtful = [(number, start) for number, start in found if _may_be_grouped(figures[number], start)]
    if not doubtful:
        return False
    number, start = doubtful[0]
    apart = max(len(_signed(figures[number])) for number, _ in found)
    for names in headings:
        if len(names) == apart and all(
            k + 1 < apart
            and (
                role_of(names[k + 1])
                or parameter_named(names[k + 1], parameters)
                or re.fullmatch(r"\w", names[k + 1])
            )
            for k in {k for _, k in doubtful}
        ):
            return False
    together = [line for line in _with_groups(figures, headings, hints).values() if _has_figure(line)]
    widths = {len(names) for names in headings}
    if apart not in widths and not any(_runs(line, True) for line in together):
        has_header = any(role_of(name) for name in headings[-1])
        if has_header and max((len(_signed(line)) for line in together), default=0) in widths:
            return True
        names_more = has_header and role_of(headings[-1][0]) == "index" and min(widths) < apart
        if not names_more and _are_usual_groups(
            [figures[number][start : start + 2] for number, start in doubtful]
        ):
            return True
    raise _doubt(number, figures[number][start : start + 2])


def _doubt(number: int, pair: _Line) -> InputError:
    return InputError(
        f"line {number}: the space in {_joined(pair).text!r} may part columns or groups of digits: "
        f"give {option('delimiter', 'space')} or {option('delimiter', 'grouped')}"
    )


def _are_usual_groups(pairs: Sequence[_Line]) -> bool:
    """Full groups, one space apart, that are not round or constant as the size of a basis would be."""
    groups = [right.text for _, right in pairs]
    is_full = any(re.search(rf"[.,·][0-9]{{{len(right.text)}}}$", left.text) for left, right in pairs)
    is_close = all(right.start == left.end + 1 for left, right in pairs)
    is_size = all(group.endswith("0") for group in groups) or len(set(groups)) == 1 < len(groups)
    return is_full and is_close and not is_size


def _merged(line: _Line, runs: Sequence[tuple[int, int]]) -> _Line:
    line = list(line)
    for start, end in reversed(runs):
        line[start:end] = [_joined(line[start:end])]
    return line


def _with_groups(figures: dict[int, _Line], headings: list[list[str]], hints: Hints) -> dict[int, _Line]:
    """With the groups of each number joined, as far as leaves a cell for each heading."""
    any_size = hints.delimiter is not None
    width = len(headings[0]) if any(map(role_of, headings[0])) else 0
    runs = {number: _runs(line, any_size) for number, line in figures.items()}
    widest = max(
        (len(_merged(line, runs[number])) for number, line in figures.items() if _has_figure(line)), default=0
    )
    kept_apart = max(0, width - widest) if any_size else 0
    grouped = {}
    for number, line in figures.items():
        if runs[number] and kept_apart:
            start, end = runs[number][0]
            runs[number][0] = (start, max(start + 1, end - kept_apart))
        line = _merged(line, runs[number])
        grouped[number] = _with_complex_sums(_with_thousands(line, width) if any_size else line)
    return grouped


def _with_thousands(line: _Line, width: int) -> _Line:
    first = 0 if width == 1 else 1  # else the first word is the level's number
    for k in reversed(range(first, len(line) - 1)):
        if len(line) > width > 0 and re.match(
            r"-?[0-9]{1,3}\|[0-9]{3}\b", f"{line[k].text}|{line[k + 1].text}"
        ):
            line = _merged(line, [(k, k + 2)])
    return line


def _with_complex_sums(line: _Line) -> _Line:
    """An imaginary part shows its i only once its groups are joined."""
    for k in reversed(range(1, len(line) - 1)):
        if line[k].text in ("+", "-") and line[k + 1].text.endswith("i") and is_figure(line[k - 1].text):
            line = _merged(line, [(k - 1, k + 2)])
    return line


def _with_imaginary_parts(figures: dict[int, _Line]) -> dict[int, _Line]:
    """Where `1.5 -0.2i` is one number, so is `1.5 0.2i`."""
    if not any(re.search(r"[0-9.] ?-.*[0-9.][ij]$", line[-1].text) for line in figures.values()):
        return figures
    whole = dict(figures)
    for number, (*start, last) in figures.items():
        if start and is_figure(start[-1].text) and re.fullmatch("[0-9.]+[ij]", last.text):
            whole[number] = [*start[:-1], _joined([start[-1], attrs.evolve(last, text=f"+ {last.text}")])]
    return whole


def _signed(line: _Line) -> _Line:
    """With each sign that stands alone put before its number."""
    line = [word for word in line if word.text != "="]
    signs = (k for k, word in enumerate(line[:-1]) if word.text in ("+", "-", "--", "±"))
    return _merged(line, [(k, k + 2) for k in signs if re.match(r"\.?[0-9]", line[k + 1].text)])


def _with_signs(figures: dict[int, _Line], headings: list[list[str]]) -> dict[int, _Line]:
    """A dash that stands alone is a minus sign, unless the row needs it as a cell of its own."""
    signed = {number: _signed(line) for number, line in figures.items()}
    widths = {len(line) for number, line in figures.items() if len(line) == len(signed[number])}
    widths |= {len(names) for names in headings if any(map(role_of, names))}
    return {
        number: line if len(line) in widths and len(signed[number]) not in widths else signed[number]
        for number, line in figures.items()
    }


def _aligned(figures: dict[int, _Line], hints: Hints) -> dict[int, list[str]]:
    """The cells of each line. One with a blank cell is placed by where its numbers stand on the page."""
    cells = {number: [word.text for word in line] for number, line in figures.items()}
    counts = Counter(len(line) for line in figures.values())
    if len(counts) < 2:
        return cells
    numbers = {number: sum(map(looks_numeric, texts)) for number, texts in cells.items()}
    most = max(numbers.values())
    width = min(len(texts) for number, texts in cells.items() if numbers[number] == most)
    full = [line for number, line in figures.items() if len(line) >= width and numbers[number] == most]
    extents = [(min(line[k].start for line in full), max(line[k].end for line in full)) for k in range(width)]
    has_rivals = sum(is_figure(word.text) for word in full[0]) > 1
    is_padded = any(b.start - a.end > 1 for line in full for a, b in pairwise(line))
    for number, line in figures.items():
        if len(line) >= width or not any(map(is_figure, cells[number])):
            continue
        places = [
            [k for k, (start, end) in enumerate(extents) if word.start < end and start < word.end]
            for word in line
        ]
        placed = {found[0]: word.text for found, word in zip(places, line, strict=True) if len(found) == 1}
        has_gap = line[0].start > extents[0][1] or any(b.start - a.end > 1 for a, b in pairwise(line))
        if len(placed) == len(line) and (is_padded or has_gap):
            cells[number] = [placed.get(k, "") for k in range(width)]
        elif has_rivals and hints.delimiter is None:
            raise InputError(
                f"line {number} has fewer cells than the others, and does not show which is blank: "
                f"give {option('delimiter', 'space')} if it is the last, or {option('skip_lines', number)}"
            )
    return cells
