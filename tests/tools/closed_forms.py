"""Equations whose solutions Arb knows. In text, w is the eigenvalue."""

from flint import acb

HELPERS = {
    "Ai": lambda z: z.airy()[0],
    "dAi": lambda z: z.airy()[1],
    "I": lambda order, z: z.bessel_i(order),
    "G": acb.gamma,
    "F": lambda a, b, c, z: z.hypgeom_2f1(a, b, c),
}

# The equations, the path, and a solution with its derivatives.
ORDINARY = {
    "exp": ("u': 1; w u: -1", (0, 1), ["exp(w*x)"]),
    "backward": ("u': 2; w u: 1", (1, -1), ["exp(-w*x/2)"]),
    "second order": ("u'': 1; w w u: -1", (0, 1), ["exp(w*x)", "w*exp(w*x)"]),
    "drift": ("u'': 1/8; w u': -1/8", (0, 1), ["exp(w*x)", "w*exp(w*x)"]),
    "third order": ("u''': 1; w u'': -1", (0, 0.5), ["exp(w*x)", "w*exp(w*x)", "w*w*exp(w*x)"]),
    "Gauss": ("u': 1; w u: -x^2", (0, 1), ["exp(w*x^3/3)"]),
    "Airy": ("u'': 1; u: -x; w u: -1", ("i/2", "1/2 + i"), ["Ai(x + w)", "dAi(x + w)"]),
    "leading": ("u': 1 - x; w u: -1", (0, 0.5), ["(1 - x)^(-w)"]),
    "quotient": ("u'': 1; w u': -1/(2 - x)", (0, 0.5), ["(2 - x)^(1 - w)", "(w - 1)*(2 - x)^(-w)"]),
    "λ leads": ("w u': 1; u: -1", (0, 1), ["exp(x/w)"]),
    "cut": ("u': 1; w u: -exp(x)", (0, 0.25), ["exp(w*exp(x))"]),
    "cut leading": ("u': exp(-x); w u: -1", (0, 0.125), ["exp(w*exp(x))"]),
    "system": ("u': 1; w v: -64, v': 1; w u: -1/64", (0, 0.5), ["64*exp(w*x)", "exp(w*x)"]),
    "one way": ("u': 1; v: -50, v': 1; w v: -1", (0, 0.5), ["50*exp(w*x)/w", "exp(w*x)"]),
    "elimination": ("u': 1; v': 1; w u: -3, u': 1; v': -1; w u: 1", (0, 0.5), ["exp(w*x)", "2*exp(w*x)"]),
    "mixed orders": (
        "u'': 1; w v: -1, v': 1; w u': -1",
        (0, 0.5),
        ["exp(w*x)", "w*exp(w*x)", "w*exp(w*x)"],
    ),
}
