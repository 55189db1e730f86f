"""Read the bounds that the checker computes, by the names of their conditions."""

import pkgutil
from collections import defaultdict
from contextlib import ExitStack
from importlib import import_module
from unittest.mock import patch

from flint import arb
from support import verify

import checker
from checker.core.compare import require_at_most, require_less

# A module that first loaded while the comparisons are watched would keep the watchers.
PARTS = pkgutil.walk_packages(checker.__path__, "checker.")
MODULES = [import_module(part.name) for part in PARTS if part.name != "checker.__main__"]


def compared(document, waived=()):
    """The report, and the pairs (left, right) that were compared under each name, as floats.

    A waived condition is not enforced. Waive the conclusions of a rule, and its bounds can be read for any witness
    that meets its hypotheses.
    """
    seen = defaultdict(list)

    def watched(require):
        def watch(left, right, name):
            seen[name].append((float(arb(left)), float(arb(right))))
            if name not in waived:
                require(left, right, name)

        return watch

    with ExitStack() as stack:
        for require in (require_less, require_at_most):
            for module in MODULES:
                if vars(module).get(require.__name__) is require:
                    stack.enter_context(patch.object(module, require.__name__, watched(require)))
        return verify(document), dict(seen)
