# This process, without Ray: one run at a time.
kind: inline
