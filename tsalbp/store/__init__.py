"""The results folder: its layout, its schema, and writing it so that no crash can spoil it."""
