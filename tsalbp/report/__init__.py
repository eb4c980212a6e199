"""A study's page and files. It walks a list of sections, and knows none of them by name."""
