"""The guarantees, and the black box that they rest on."""
