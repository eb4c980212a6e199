"""The file formats other than task tables, one module each."""
