"""Each routine explained from its own sources, as it runs."""
