"""Policies beside each other and beside their theorems, on one instance."""
