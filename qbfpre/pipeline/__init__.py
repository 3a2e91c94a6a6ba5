"""A run: from options to a plan, and from the plan to each technique's turns."""
