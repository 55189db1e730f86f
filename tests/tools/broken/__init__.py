"""One broken certificate, at least, for each inequality. Each module lists its own as CASES."""

import pkgutil
from importlib import import_module

CASES = [
    case for module in pkgutil.iter_modules(__path__) for case in import_module(f"broken.{module.name}").CASES
]
