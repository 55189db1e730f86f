"""The limits (SPEC 3) that a certificate of discs never meets."""

MULTIPLICITY = 64
NODE_PAIRS = 2048
EXPRESSION_NODES = 1000
COVER_DEPTH = 256
DENOMINATOR_BITS = 2**18
CHAIN_NODES = 2**18  # a chain is written out as a matrix before anything is priced
ATOMS = 64
DERIVED_NODES = 100_000
DERIVED_DEGREE = 256
DERIVED_BITS = 2**26
CONSTANT_BITS = 2**18
