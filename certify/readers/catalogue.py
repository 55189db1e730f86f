"""The paper's operators, by name."""

from collections.abc import Mapping

import attrs

from certify.locate.seeds import Order

LATTICE = 'space = "Z"\n[parameters]\nalpha = "2"\n[bands]\n0 = "n^2/10 + i*alpha*sin(n)"\n'


@attrs.frozen
class Example:
    formula: str
    space: str
    order: Order = "real part"
    defaults: Mapping[str, str] = attrs.Factory(dict)
    toml: str | None = None  # a lattice; any other example but the cubic is a family of its own


EXAMPLES = {
    "cubic": Example("p^2 + i*x^3", "L^2(R)"),
    "inverted-quartic": Example("p^2 - x^4 on the contour x = -i*sqrt(1 + 2*i*s)", "L^2(R, ds)"),
    "advection-diffusion": Example(
        "-i*(epsilon*(sin(x)*f')' + f'), periodic; the positive half of the spectrum",
        "L^2 of the circle",
        defaults={"epsilon": "1/10"},
    ),
    "lattice": Example(
        "(n^2/10 + i*alpha*sin(n))*u[n] + u[n-1] + u[n+1]",
        "l^2(Z)",
        defaults={"alpha": "2"},
        toml=LATTICE + '-1 = "1"\n1 = "1"\n',
    ),
    "long-range-lattice": Example(
        "(n^2/10 + i*alpha*sin(n))*u[n] + sum over j >= 1 of 2^(1-j)*(u[n-j] + u[n+j])",
        "l^2(Z)",
        defaults={"alpha": "2"},
        toml=LATTICE + '[decay]\namplitude = "2"\nratio = "1/2"\n',
    ),
    "papkovich-fadle": Example("(u, v) -> (v, -u'''' - 2*v'') on [-1, 1], clamped", "H_0^2 x L^2", "modulus"),
    "huygens-fresnel": Example(
        "the kernel sqrt(i*F/pi)*exp(-i*F*M*(x/M - s)^2)",
        "L^2(-1, 1)",
        "falling modulus",
        {"F": "16*pi", "M": "2"},
    ),
}
