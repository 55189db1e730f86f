"""The band engine: residuals and singular values of truncations in a basis, one module for each rule."""
