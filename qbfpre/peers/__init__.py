"""All that imitates bloqqer, HQSpre and QRATPre+: their flags, and links with their names."""
