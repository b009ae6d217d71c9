"""Processes with limits, for a user's code or for a library that may crash."""
