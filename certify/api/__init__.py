"""The public functions. Each command has one, in a module that is loaded only when it is needed."""
