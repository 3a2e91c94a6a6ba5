"""The text of traces, of solvers' proofs and of their answers, and its limits."""
