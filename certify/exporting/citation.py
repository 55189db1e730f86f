"""What a bundle says of itself: its title, authors, DOI and licence, and the file CITATION.cff."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from urllib.parse import unquote

import attrs

from certify.core.errors import InputError
from certify.exporting.escaping import printable

DOI = re.compile(r"10\.[0-9]+(\.[0-9]+)*/\S+")
DOI_PREFIX = re.compile(r"doi:\s*|(?P<address>(https?://)?(dx\.)?doi\.org/)", re.IGNORECASE)
CFF_DOI = re.compile(r"10\.[0-9]{4,9}(\.[0-9]+)?/[A-Za-z0-9:/_;.()\[\]\\-]+")  # all that its key `doi` takes
ADDRESS = re.compile(r"https?://[A-Za-z0-9._~:/?#@!$&'()*+,;=%-]+")

# The key `license` takes only names from a fixed list. These are the ones that are usual for data and code.
LICENCES = (
    *("CC0-1.0", "PDDL-1.0", "ODC-By-1.0", "ODbL-1.0", "CDLA-Permissive-1.0", "CDLA-Sharing-1.0"),
    *(f"CC-BY{terms}-{v}" for terms in ("", "-SA", "-ND", "-NC", "-NC-SA", "-NC-ND") for v in ("3.0", "4.0")),
    *("MIT", "MIT-0", "ISC", "0BSD", "BSD-2-Clause", "BSD-3-Clause", "Apache-2.0", "MPL-2.0", "EUPL-1.2"),
    *("Unlicense", "Zlib", "BSL-1.0", "EPL-2.0", "Artistic-2.0", "CECILL-2.1"),
    *(
        name + suffix
        for name in ("GPL-2.0", "GPL-3.0", "LGPL-2.1", "LGPL-3.0", "AGPL-3.0")
        for suffix in ("", "-only", "-or-later")
    ),
)
PARTICLES = {
    "al",
    "bin",
    "da",
    "de",
    "del",
    "della",
    "den",
    "der",
    "di",
    "dos",
    "du",
    "la",
    "le",
    "van",
    "von",
}
GROUP_WORD = re.compile(
    r"\b(the|group|team|project|collaboration|consortium|institute|university|college|department|cent(re|er)"
    r"|labs?|laboratory|society|foundation|developers|contributors|authors|inc|ltd)\b",
    re.IGNORECASE,
)
NAME_SUFFIX = re.compile(r"[JS]r\.?|II|III|IV")


@attrs.frozen
class Author:
    name: str  # of a family, or of a group
    given: str = ""  # a group has none
    suffix: str = ""

    @classmethod
    def read(cls, text: str) -> "Author":
        """A person is "Doe, Jo" or "Jo Doe". A name in braces is a group, and so is any that fits neither."""
        text = text.strip(" ,")
        if text.startswith("{") and text.endswith("}"):
            return cls(text[1:-1].strip())
        suffix = text.split()[-1] if text.split()[1:] and NAME_SUFFIX.fullmatch(text.split()[-1]) else ""
        family, _, given = text.removesuffix(suffix).strip(" ,").partition(",")
        if given:
            return cls(family.strip(), given.strip(), suffix)
        words = family.split()
        is_name = all(word in PARTICLES or (word[0].isalpha() and word != word.lower()) for word in words)
        if len(words) < 2 or not is_name or GROUP_WORD.search(text):
            return cls(text.strip())
        start = next((k for k in range(1, len(words)) if words[k].lower() in PARTICLES), len(words) - 1)
        return cls(" ".join(words[start:]), " ".join(words[:start]), suffix)

    def __str__(self) -> str:
        return ", ".join(filter(None, attrs.astuple(self))) if self.given else f"{{{self.name}}}"


@attrs.frozen
class Citation:
    title: str
    authors: Sequence[Author] = ()
    doi: str | None = None
    license: str | None = None

    @classmethod
    def read(cls, title: str, authors: Sequence[str], doi: str | None, license: str | None) -> "Citation":
        people = list(map(Author.read, authors))
        if not all(text.strip(" ,").strip() for text in (title, *(author.name for author in people))):
            raise InputError("a title or an author's name is empty")
        if license is not None:
            if not license.strip():
                raise InputError("the name of the licence is empty")
            spelt = "-".join(license.lower().split())
            license = next((name for name in LICENCES if name.lower() == spelt), license.strip())
        return cls(title, people, None if doi is None else _read_doi(doi), license)

    def to_cff(self) -> str:
        lines = ["cff-version: 1.2.0", "message: If you use these certificates, please cite them."]
        lines += ["type: dataset", f"title: {_quoted(self.title)}", "authors:", *self._author_lines()]
        if self.doi and CFF_DOI.fullmatch(self.doi):
            lines.append(f"doi: {_quoted(self.doi)}")
        elif self.doi:
            lines += ["identifiers:", "  - type: other", f"    value: {_quoted('doi:' + self.doi)}"]
        if self.license in LICENCES:
            lines.append(f"license: {self.license}")
        elif self.license and ADDRESS.fullmatch(self.license):
            lines.append(f"license-url: {_quoted(self.license)}")
        elif self.license:
            lines.append(f"abstract: {_quoted('Licence: ' + self.license)}")
        return "\n".join([*lines, ""])

    def notes(self) -> Iterator[str]:
        """How the options were understood, where that is not plain."""
        if self.authors:
            names = "; ".join(map(str, self.authors))
            yield f'The authors were read as "Family, Given" or {{Group}}: {names}'
        if self.license and self.license not in LICENCES and not ADDRESS.fullmatch(self.license):
            yield f"{self.license!r} is not a licence name that we know, so CITATION.cff states it as text."

    def _author_lines(self) -> Iterator[str]:
        seen: Counter[str] = Counter()
        for author in self.authors or [Author("anonymous")]:
            yield f"  - {'family-names' if author.given else 'name'}: {_quoted(author.name)}"
            if author.given:
                yield f"    given-names: {_quoted(author.given)}"
            if author.suffix:
                yield f"    name-suffix: {_quoted(author.suffix)}"
            seen[name := printable(str(author))] += 1
            if seen[name] > 1:  # two people may share a name, and the format forbids equal entries
                yield f"    alias: {_quoted(f'{author.name} ({seen[name]})')}"


def _read_doi(given: str) -> str:
    doi = given.strip()
    if prefix := DOI_PREFIX.match(doi):
        doi = unquote(doi[prefix.end() :]) if prefix["address"] else doi[prefix.end() :]
    if not DOI.fullmatch(doi) or not doi.isprintable():
        raise InputError(f"{given[:60]!r} is not a DOI such as 10.1234/example")
    return doi


def _quoted(text: str) -> str:
    return json.dumps(printable(text.strip()), ensure_ascii=False)  # a JSON string is a YAML string
