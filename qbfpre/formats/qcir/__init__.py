"""The QCIR format, and its one encoding as clauses. docs/circuits.md specifies both."""
