"""From cells to an instance: a layout, then a reading, then the module of the table's shape."""
