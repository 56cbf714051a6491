"""A heat map of one sentence pair's matrix, for a terminal or as SVG."""
