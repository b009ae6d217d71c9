"""Marking homework: many files of policies, on many instances."""
