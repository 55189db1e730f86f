"""Limits (SPEC 3). FLINT aborts on huge input, so each is tested before the work starts."""

from typing import Annotated

from checker.core.errors import InvalidError

FILE_BYTES = 2**28
ARCHIVE_BYTES = 2**29  # both as it is, and unpacked
VALUES = 2**22
NESTING = 48
NUMBER_DIGITS = 50_000
TOTAL_DIGITS = 2**28
DIMENSION = 2**20
CLAIMS = 100_000
DEGREE = 32
MULTIPLICITY = 64
NODE_PAIRS = 2048
EXPRESSION_NODES = 1000
COVER_DEPTH = 256
HALVED_CELLS = 2**15
DENOMINATOR_BITS = 2**18
CHAIN_NODES = 2**18  # a chain is written out as a matrix before anything is priced
PERIOD = 1024
SCANNED_NODES = 2**21  # a lattice is evaluated cell by cell up to its horizon, or its last switch
ATOMS = 64
DERIVED_NODES = 100_000
DERIVED_DEGREE = 256
DERIVED_BITS = 2**26
CONSTANT_BITS = 2**18
STEP_BYTES = 2**32
WORK = 10**10

# Those of differential equations.
EQUATION_ORDER = 12
EQUATION_TERMS = 256
EIGENVALUE_POWER = 8
CORNERS = 32
CONDITIONS = 128  # those at all ends and interfaces
STEPS = 4096
GRID = 64
MATCHING_ROWS = 24
CELLS = 2**16
POLE_BITS = 4096
MODEL_DEGREE = 4096
DEFINITIONS = 256
DEFINITION_DEPTH = 128
COEFFICIENT_NODES = 2**15
EXPANSION_NODES = 2**22

Precision = Annotated[int, range(2, 2**17 + 1)]
Size = Annotated[int, range(1, DIMENSION + 1)]


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        shown = amount if amount < 2**64 else f"about 2^{int(amount).bit_length()}"
        raise InvalidError(f"past a limit: {what} is {shown}, and the limit is {limit}")


def work(stored: int, products: int, precision: int) -> int:
    """Price a step that holds `stored` balls and forms `products` products, in 128-bit products."""
    within(stored * (128 + precision // 4), STEP_BYTES, "the memory of one step in bytes")
    words = precision // 64
    return products * (1 + words // 4 + words * words // 512)
