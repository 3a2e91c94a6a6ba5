"""`check`, `restore` and `translate`, as the library offers them."""
