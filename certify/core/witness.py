"""What an engine hands over for one eigenvalue or one cluster."""

import attrs

from certify.core.numbers import Json
from certify.core.regions import Disc


@attrs.frozen(eq=False)
class Witness:
    """A claim, not yet checked, that a disc holds exactly `multiplicity` eigenvalues."""

    disc: Disc
    multiplicity: int
    claim: Json
    surround: Disc | None = None  # a wider disc in which the claim shows that there are no others
