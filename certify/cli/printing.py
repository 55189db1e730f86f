"""What the commands print about a certificate."""

from certify.results.certificate import Certificate


def eigenvalue_lines(certificate: Certificate) -> str:
    """The heading, the disc of each eigenvalue, and the notes."""
    cells = (value.cells() for value in certificate.eigenvalues)
    rows = (f"  {centre}   {radius}   {', '.join(properties)}" for centre, radius, *properties in cells)
    return "\n".join([certificate.heading, *rows, *certificate.notes])


def last_theorem(certificate: Certificate) -> str:
    """The eigenvalues, and the checker's own words for the last claim."""
    return "\n".join([eigenvalue_lines(certificate), *certificate.claims[-1].sentences])
