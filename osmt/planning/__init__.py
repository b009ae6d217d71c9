"""The numbers that a policy is handed before it plays: calibration, the sequence LP, prices and thresholds."""
