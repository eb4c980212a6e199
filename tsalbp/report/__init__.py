"""From tables to HTML, LaTeX, CSV, figures and the terminal. Whatever users wrote stays text."""
