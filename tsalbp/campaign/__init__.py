"""From a plan to stored runs: the driver, the workers, and where they run."""
