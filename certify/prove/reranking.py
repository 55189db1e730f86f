"""Ask again where the proved order differs from the estimated one, as it may when two keys nearly tie."""

from collections.abc import Callable, Sequence

from certify.core.errors import NotCertifiedError
from certify.core.log import log_step
from certify.core.problem import Problem
from certify.prove.targets import Target, locate
from certify.readers.selection import ranges
from certify.results.certificate import Certificate

ROUNDS = 4


def with_asked_indices(
    operator: Problem, targets: Sequence[Target], prove: Callable[[Sequence[Target]], Certificate]
) -> Certificate:
    """`prove` proves the index of each target. If one takes another's place, that other is tried in its stead."""
    wanted = {index for target in targets for index in target.indices}
    for _ in range(ROUNDS):
        certificate = prove(targets)
        values, asked = certificate.eigenvalues, [index for target in targets for index in target.indices]
        places = [value.index or 0 for value in values]
        held = (range(place, place + value.multiplicity) for place, value in zip(places, values, strict=True))
        missing = sorted(wanted.difference(*held))
        is_simple = all(value.multiplicity == 1 for value in values)
        is_paired = is_simple and len(asked) == len(places) and not any(target.near for target in targets)
        if not missing and (places == sorted(places) or not is_paired):
            return certificate
        if not is_paired:
            break
        log_step("the estimates %s have the proved indices %s", asked, places)
        estimated = {place: index for place, index in zip(places, asked, strict=True) if place in wanted}
        estimated |= zip(missing, (place for place in places if place not in wanted), strict=True)
        found = locate(operator, sorted(estimated.values()), ())[0]
        seeds = {index: target.seed for target in found for index in target.indices}
        if len(seeds) < len(estimated):
            break
        targets = [Target(seeds[index], (index,)) for _, index in sorted(estimated.items())]
    if not missing:
        return certificate
    raise NotCertifiedError(
        f"index {ranges(missing)} belongs to another eigenvalue, whose {operator.order.quantity} is nearly that "
        "of one that is proved: ask for the indices on each side too",
        certificate,
    )
