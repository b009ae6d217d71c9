"""Several policies side by side over many runs: their items, safe shares and mean rewards."""
