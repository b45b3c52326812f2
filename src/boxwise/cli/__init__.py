"""The `boxwise` command: one module a subcommand, and no logic of its own."""
