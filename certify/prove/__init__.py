"""From a request to a certificate that the checker has accepted."""
