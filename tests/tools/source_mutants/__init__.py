"""The parts of code_mutation.py: making mutants, trying one, and remembering the outcomes."""
