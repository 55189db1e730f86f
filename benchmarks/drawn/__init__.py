"""Seeded random problems. Each module draws one family, and solves it by a method that is not the producer's."""
