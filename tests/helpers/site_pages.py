"""Reading an exported site, and a lecturer's course of several folders with equal names."""

import base64
import json
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

from nbformat import v4

from mcbook import explorers
from mcbook.plots.picture import encode

COLAB = "https://colab.research.google.com/"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids, self.all_prerendered, self.titled = [], set(), [], {}
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.ids |= {named.get("id"), named.get("name") if tag == "a" else None}
        found = [named[it] for it in ("href", "src", "action", "poster", "data") if it in named]
        self.targets += found
        if "title" in named:
            self.titled[named["title"]] = found[0] if found else None
        if "data-prerendered" in named:
            self.all_prerendered.append(json.loads(named["data-prerendered"])["frames"])
            self.targets += [frame["picture"] for frame in self.all_prerendered[-1]]


def followed(page, address):
    """The file that an address on a page leads to, and the place in it."""
    link = urlsplit(address)
    assert not link.scheme, (page, link)
    path = (page.parent / unquote(link.path)).resolve() if link.path else page
    return path, unquote(link.fragment)


def pages_with_no_dead_link(site):
    ours = [*site.glob("*.html"), *site.glob("slides/*.html")]
    pages = {path.resolve(): Page(path) for path in ours}
    found = re.search(r"PASSAGES = (.*);", (site / "search.html").read_text(encoding="utf-8"))
    pages[(site / "search.html").resolve()].targets += [p["address"] for p in json.loads(found[1])]
    pages[(site / "index.html").resolve()].targets.remove(COLAB)
    for path, page in pages.items():
        for address in (it for it in page.targets if it[:5] != "data:"):
            target, place = followed(path, address)
            assert target.is_file(), (path, address)
            assert not place or target not in pages or place in pages[target].ids, (path, address)
    return pages


def write(path, content):
    """A file; or a notebook, from its cells."""
    if isinstance(content, list):
        cells = [v4.new_markdown_cell(it) if isinstance(it, str) else it for it in content]
        content = v4.writes(v4.new_notebook(cells=cells))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def shown(source, thing, **more):
    """A code cell that has displayed something."""
    data, metadata = thing._repr_mimebundle_()
    data["image/png"] = base64.b64encode(data["image/png"]).decode()
    outputs = [v4.new_output("display_data", data, metadata=metadata)]
    return v4.new_code_cell(source, outputs=outputs, **more)


def playground(**more):
    source = "from mcbook import explorers\nexplorers.playground(lambda x: -x * x, 0.0)"
    return shown(source, explorers.playground(lambda x: -x * x, 0.0), **more)


def png(colour):
    from PIL import Image

    return encode(Image.new("RGB", (9, 9), colour))
