"""The course: lessons in TOML, each part computed as JSON, and one browser application that draws them."""
