"""Questions that take several solves: the incremental solver, enumeration, and cores."""
