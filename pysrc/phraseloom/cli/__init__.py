"""The command line: flags, progress, messages and exit codes. Each command has a module with an
EXAMPLE, `add_flags` and `run`, and its docstring is its help."""
