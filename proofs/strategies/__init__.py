"""What a trace says about winning: first moves, and Skolem and Herbrand functions."""
