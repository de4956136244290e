"""Suites: TOML files that list what to validate. Reading one imports nothing heavy."""
