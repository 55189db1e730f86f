"""From what users have, a name, a formula, a file or an array, to an operator."""
