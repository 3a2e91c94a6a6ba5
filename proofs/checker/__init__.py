"""The fast checker. `claims` is its door; it shares no reasoning with the preprocessor."""
