"""Whether one step is valid in the live formula."""
