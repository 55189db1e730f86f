"""The page in the browser: building its folder from the sources in `web/`, and serving it.

The modules that `folder.ON_THE_PAGE` lists also run on the page, where gmpy2 is replaced by Python's fractions.
"""
