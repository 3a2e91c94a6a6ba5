"""What `sat` and `refine` share: the SAT solver, and how its answers become QRAT."""
