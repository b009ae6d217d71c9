"""Online stochastic matching with timeouts."""

__version__ = "1.0.0"
