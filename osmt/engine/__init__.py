"""The fast round loop, and the tables that it runs on."""
