"""μp² + V(x) for a polynomial V."""
