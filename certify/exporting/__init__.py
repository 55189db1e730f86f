"""Tables for publication: a checker's report → a table of cells → LaTeX, Markdown or CSV."""
