"""The page has no gmpy2. The few modules of `certify` that it runs need only rationals, which Python has."""

import sys
from fractions import Fraction
from types import SimpleNamespace

sys.modules["gmpy2"] = SimpleNamespace(mpq=Fraction, mpz=int)
sys.modules["certify.core.numbers"] = SimpleNamespace(Rational=Fraction, Gaussian=None)
sys.set_int_max_str_digits(200_000)  # a certificate's numbers may be longer than Python expects
