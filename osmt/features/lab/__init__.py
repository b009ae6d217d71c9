"""Many instances at once: sweeps, and the search for worst cases."""
