"""One folder for each thing that a user would name, with its logic, words, charts, `page/` and `web/`."""
