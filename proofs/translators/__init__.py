"""From other proof systems to QRAT."""
