"""What every layer shares: numbers, regions, orders, formulas, and the types that join the layers."""
