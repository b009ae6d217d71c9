"""The LP's plan, its constraints and its edges."""
