"""The HTML templates. They escape all that is put into them."""

from pathlib import Path
from typing import Any

import jinja2


def template(path: Path) -> jinja2.Template:
    """It can include the files beside it, and page.css."""
    loader = jinja2.FileSystemLoader([path.parent, Path(__file__).parent])
    options: dict[str, Any] = {"undefined": jinja2.StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    return jinja2.Environment(loader=loader, autoescape=True, **options).get_template(path.name)
