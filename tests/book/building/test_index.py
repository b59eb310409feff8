"""The index of terms: how it is made, and that the course's own is whole."""

import re
from urllib.parse import unquote

import pytest

from mcbook.book import chapters
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json
from mcbook.book.layout import text_of
from mcbook.book.terms import index

TEXT = """# 1. Walks

## 1.1 Steps (small)

A walk will have a drift.

```python
zebra = 1
```

## 1.2 More

The **drift** is the mean step, $\\mu$. So says Élie.
"""


def indexed(tmp_path, terms):
    (folder := tmp_path / "ch01_walks").mkdir()
    (folder / "chapter.md").write_text(TEXT, encoding="utf-8")
    (folder / "terms.txt").write_text(terms, encoding="utf-8")
    return index([folder / "chapter.md"])


def test_a_term_leads_to_its_definition_and_symbols_come_last(tmp_path):
    assert indexed(tmp_path, "$\\mu$ :: mean step\nwalk\n\nÉlie\ndrift\n").split("\n\n") == [
        "**D.** drift, [1.2](01-walks.ipynb#1.2-More)",
        "**E.** Élie, [1.2](01-walks.ipynb#1.2-More)",
        "**W.** walk, [1.1](01-walks.ipynb#1.1-Steps-%28small%29)",
        "**Symbols.** $\\mu$, [1.2](01-walks.ipynb#1.2-More)",
    ]


def test_a_term_that_the_prose_lacks_stops_the_build(tmp_path):
    with pytest.raises(CourseError, match="zebra"):
        indexed(tmp_path, "zebra")


def test_the_courses_index_leads_to_real_headings_in_every_chapter():
    texts = {
        path.name: "\n".join(map(text_of, read_json(path)["cells"]))
        for path in chapters.shipped_notebooks()
    }
    links = re.findall(r"\[\d+\.\d+\]\(([^#)]+)#([^)]+)\)", texts["00-start-here.ipynb"])
    assert {name for name, _ in links} >= texts.keys() - {"00-start-here.ipynb"}
    for name, fragment in links:
        headings = re.findall(r"(?m)^## (.*)", texts[name])
        assert unquote(fragment) in [heading.replace(" ", "-") for heading in headings]
