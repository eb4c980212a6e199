"""MkDocs hooks. The pages are written to be read in the checkout, and link to files outside docs/.

So the site mirrors the checkout: it holds the README and whatever can be reached from there.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File

import tsalbp

ROOT = Path(__file__).resolve().parents[1]
LINK = re.compile(r"(?<=\]\()[^()#:\s]+(?=[#)])|(?<=src=\")[^\":]+")
SIGNATURES = "docs/signatures.md"
LISTING = "index.md"


def _target(page, link):
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link))


def _listing(folder):
    names = sorted(path.name for path in (ROOT / folder).iterdir() if not path.name.startswith((".", "_")))
    files = (f"- [`{name}`]({name})\n" for name in names if (ROOT / folder / name).is_file())
    return f"# {folder}\n\n" + "".join(files)


def _signatures():
    opening = (
        "# Signatures\n\nFrom the docstrings. [Python API](api.md) has examples, and lists the public attributes.\n"
    )
    return opening + "".join(f"\n::: tsalbp.{name}\n" for name in tsalbp.__all__)


def on_files(files, config):
    for file in [file for file in files if file.src_dir == config.docs_dir]:
        files.remove(file)
    files.append(File.generated(config, SIGNATURES, content=_signatures()))
    waiting, seen = ["README.md"], set()
    while waiting:
        if (name := waiting.pop()) in seen or not (ROOT / name).exists():  # MkDocs reports the broken link
            continue
        seen.add(name)
        if (ROOT / name).is_dir():
            file = File.generated(config, f"{name}/{LISTING}", content=_listing(name))
            file.dest_uri = f"{name}/files.html"  # index.html is the folder's README
        else:
            file = File(name, str(ROOT), config.site_dir, config.use_directory_urls)
        files.append(file)
        if file.is_documentation_page():
            waiting += [_target(file.src_uri, link) for link in LINK.findall(file.content_string)]
    return files


def on_page_markdown(markdown, page, **_):
    def resolved(link):
        return f"{link[0]}/{LISTING}" if (ROOT / _target(page.file.src_uri, link[0])).is_dir() else link[0]

    return LINK.sub(resolved, markdown)
