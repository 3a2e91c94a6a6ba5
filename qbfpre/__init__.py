"""A QBF preprocessor that proves every step in QRAT."""
