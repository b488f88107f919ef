"""Where things are: county outlines, the borders, and which areas a site's reach touches."""
