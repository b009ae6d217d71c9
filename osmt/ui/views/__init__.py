"""What the pages show: one module for each page that has several views."""
