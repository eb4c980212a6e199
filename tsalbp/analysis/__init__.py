"""From a results folder to tables. Every table is a pure function of the folder."""
