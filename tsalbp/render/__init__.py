"""Tables, figures and sections, and turning them into HTML, LaTeX, CSV, SVG and text. It knows no subject."""
