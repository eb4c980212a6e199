"""From a study to its stored runs: config, plan, Ray workers, store."""
