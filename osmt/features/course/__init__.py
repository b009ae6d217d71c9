"""The words that teach: lessons, the glossary, and commentary on results."""
