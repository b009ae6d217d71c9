"""The first stage of reading: from bytes to cells or a graph. `content` tells which."""
