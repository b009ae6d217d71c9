"""Several policies side by side over many runs: one run's items, each item's safe share, and the mean reward."""
