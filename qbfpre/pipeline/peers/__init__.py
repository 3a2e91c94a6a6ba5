"""The options of other preprocessors, and what each of them means here."""
