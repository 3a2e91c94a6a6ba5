"""The CEGAR loops of `refine` and their proofs, which docs/internals/cegar.md justifies."""
