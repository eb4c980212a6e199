"""A user's solver as a set of files: `finding` collects them into a `Code`, and `loading` runs a copy of it."""
