"""Pictures of certificates. Whatever one calls proved comes from the checker's report."""
