"""The compiled engine that techniques work on. Internal: it may change in any release."""
