"""The parts of `Collocation`: from a path, by way of meshes and matrices, to estimates that two meshes share."""
