"""Everything that yields an Instance: file formats, benchmark sets and generators."""
