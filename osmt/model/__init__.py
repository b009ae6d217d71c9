"""The problem itself: an instance, the rules of a round, the LP and the guarantees."""
