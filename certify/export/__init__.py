"""Tables for publication: a checker's report → a sheet of cells → LaTeX, Markdown or CSV."""
