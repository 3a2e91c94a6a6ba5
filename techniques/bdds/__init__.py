"""The engine of `bdd`: binary decision diagrams (BDDs), bucket elimination, and its proofs."""
