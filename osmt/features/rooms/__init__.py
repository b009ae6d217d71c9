"""Rooms: a whole class plays the same game, and the teacher reveals how it went."""
