"""The built-in techniques, one a file. Internal: they arrive through entry points."""
