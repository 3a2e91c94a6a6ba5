"""The QDIMACS format."""
