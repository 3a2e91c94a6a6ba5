"""Formulas in files, and opening and replacing those files."""
