"""Black boxes: how one buyer's star is probed."""
