"""What every layer shares: the format, exact numbers, comparisons, problems and findings."""
