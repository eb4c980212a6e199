# One CPU second a run.
seconds: 1
