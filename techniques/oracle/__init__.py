"""The bridge to a SAT solver, for `sat` and `refine`, and how its answers become QRAT."""
