"""From a study's YAML to its plan: which runs it asks for, and what each is called. Nothing here knows Ray."""
