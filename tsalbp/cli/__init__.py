"""The command line: thin commands over the library, each imported only when it is called."""
