import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, _, anchor in re.findall(r"\]\(([^)#]*)(#([^)]+))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_lecturers_examples_work():
    text, names = (ROOT / "docs" / "teaching.md").read_text("utf-8"), {}
    explorer, exercise, _ = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    *definitions, last = explorer.splitlines()
    exec("\n".join(definitions) + f"\nwalk = {last}\n{exercise}", names)
    names["walk"].controls["drift"].value = 0.5
    assert "mean 50.0" in names["walk"].readout
    assert [names["spread"].check(answer).passed for answer in (10, 100)] == [True, False]
