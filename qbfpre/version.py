"""The version, where packaging can read it without importing the package."""

VERSION = "0.4.0"
