"""The engine of `refine`: its loops, and the proofs of their verdicts."""
