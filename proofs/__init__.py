"""Traces, their checker, and what is derived from them. Internal: use `qbfpre`."""
