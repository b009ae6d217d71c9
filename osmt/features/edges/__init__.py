"""The inspector of edges: who wins each edge, and what attenuation does to its buyer's star."""
