"""Every family, rule and census method, by its name in a file. Only those that a file names are loaded."""

from checker.core.schema import Registry

FAMILIES = {
    "potential": "checker.families.potential.Potential",
    "inverted-quartic": "checker.families.inverted_quartic.InvertedQuartic",
    "advection-diffusion": "checker.families.advection_diffusion.AdvectionDiffusion",
    "lattice": "checker.families.lattice.Lattice",
    "bounded-lattice": "checker.families.bounded.lattice.BoundedLattice",
    "matrix": "checker.families.matrix.Matrix",
    "ladder": "checker.families.ladder.Ladder",
    "chain": "checker.families.chain.Chain",
    "pencil": "checker.families.pencil.Pencil",
    "papkovich-fadle": "checker.families.papkovich_fadle.PapkovichFadle",
    "huygens-fresnel": "checker.families.huygens_fresnel.HuygensFresnel",
    "equation": "checker.frozen.equation.Equation",
    "typed-equation": "checker.families.typed.equation.TypedEquation",
    "characteristic": "checker.families.typed.characteristic.Characteristic",
}
RULES = {
    "isolation": "checker.band.isolation.Isolation",
    "strip": "checker.band.strip.Strip",
    "cluster": "checker.band.cluster.Cluster",
    "spectrum": "checker.band.spectrum.Spectrum",
    "angle": "checker.band.angle.Angle",
    "exceptional-point": "checker.frozen.exceptional_point.ExceptionalPoint",
    "threshold": "checker.critical.threshold.Threshold",
    "real-collision": "checker.critical.real_collision.RealCollision",
    "complex-collision": "checker.critical.complex_collision.ComplexCollision",
    "count": "checker.census.count.Count",
    "resolvent": "checker.band.resolvent.Resolvent",
    "spectrum-disc": "checker.band.spectrum_disc.SpectrumDisc",
    "finite-model": "checker.census.pseudospectrum.Pseudospectrum",
    "subspaces": "checker.determinant.rule.Zeros",
    "determinant": "checker.frozen.eigenvalue.Zeros",
    "determinant-minor": "checker.frozen.minor.ZerosWithMinor",
}
ENCLOSING = (
    "isolation",
    "cluster",
    "subspaces",
    "determinant",
    "determinant-minor",
)  # other claims may hold these
ORDER_RULES = {"index": "checker.census.index.Index", "places": "checker.census.places.Places"}
METHODS = {
    "cover": "checker.census.cover.Cover",
    "hermitian": "checker.census.hermitian.Hermitian",
    "lyapunov": "checker.census.lyapunov.Lyapunov",
    "low-rank": "checker.census.low_rank.LowRank",
    "norm": "checker.census.norm.NormCover",
    "degree": "checker.census.degree.Degree",
    "whole": "checker.census.whole.Whole",
    "wronskian": "checker.census.wronskian.Wronskian",
    "subspaces": "checker.census.determinant.Subspaces",
    "determinant": "checker.frozen.census.Determinant",
}
REGISTRY = Registry({name: RULES[name] for name in ENCLOSING}, METHODS)
