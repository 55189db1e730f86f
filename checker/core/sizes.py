"""The limits (SPEC 3) that a certificate of discs never meets."""

MULTIPLICITY = 64
NODE_PAIRS = 2048
EXPRESSION_NODES = 1000
COVER_DEPTH = 256
DENOMINATOR_BITS = 2**18
