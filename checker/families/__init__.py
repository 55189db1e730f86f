"""One family of problems a module. A certificate loads only the family that it names (SPEC 4)."""
