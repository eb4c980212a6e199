"""What a problem and a line are, and how a line is judged. Imports nothing else of tsalbp."""
