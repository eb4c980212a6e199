"""All compiled code. It imports nothing from the other folders, as its cache would not notice a change there."""
