"""The version, where packaging can read it without importing the package."""

VERSION = "0.2.0"
