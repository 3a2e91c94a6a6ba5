"""The engine of `bdd`: binary decision diagrams, bucket elimination, and its proofs."""
