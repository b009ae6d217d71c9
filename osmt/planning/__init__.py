"""The numbers that a policy is handed before it plays, such as β, prices and thresholds."""
