"""One subcommand a module, with `configure(parser)`, and `run(options)` that returns the exit status."""
