"""What every layer uses: errors, limits, the cache, progress and wording."""
