"""The formula as it stands between two steps of a trace, and those steps."""
