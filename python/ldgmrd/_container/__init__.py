"""The self-describing container of `compress` and the command. docs/format.md defines it."""
