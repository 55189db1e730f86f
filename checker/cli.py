"""The entry point that installed commands name."""

from checker.command.main import main

__all__ = ["main"]
