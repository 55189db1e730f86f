"""certify list"""

import argparse

from certify.families.registry import NAMES, named_example


def configure(parser: argparse.ArgumentParser) -> None:
    """It takes no options."""


def run(options: argparse.Namespace) -> int:
    for name in NAMES:
        example = named_example(name)
        defaults = ", ".join(f"{parameter}={value}" for parameter, value in example.defaults.items())
        print(f"{name}\n  formula:    {example.formula}\n  space:      {example.space}")
        print(f"  parameters: {defaults or 'none'}")
        print(f"  order:      by {example.order}, then by imaginary part")
    return 0
