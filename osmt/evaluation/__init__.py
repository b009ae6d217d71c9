"""From an instance to results: Monte Carlo, exact evaluation and traces."""
