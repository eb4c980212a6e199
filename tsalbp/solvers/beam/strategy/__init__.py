"""Which question to ask next, with what kind of attempt, and what to learn from its outcome."""
