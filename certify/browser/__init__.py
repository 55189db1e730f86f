"""The page in the browser: building its folder from the sources in `web/`, and serving it."""
