"""One solved line for a person: in the terminal, on a page, in a file, and read back from one."""
