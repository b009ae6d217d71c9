"""Build an instance, and see what each number does."""
