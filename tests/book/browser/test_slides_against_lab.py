"""A notebook of what lecturers write, shown by JupyterLab and as a deck. They must agree."""

import base64
import io
import sys

import nbformat
import pytest
from lab_pages import PATIENCE, WALK, Server, choose, offline, save
from nbformat import v4
from PIL import Image
from playwright.sync_api import expect

expect.set_options(timeout=PATIENCE)

TEXTS = {
    "table": "| event | chance |\n|---|--:|\n| A given B | $P(A|B)$ |\n| *norm* | $|x|_1$ |",
    "html": "<center>$e^{i\\pi} = -1$</center>\n\n<div class='alert alert-info'>\n"
    "<b>Note.</b> $a<b$ and $$\\sum_{k} a_k * b_k * c$$\n</div>",
    "html table": "<table><tr><th>$n$<th>error<tr><td>10<td>$n^{-1/2}$</table>",
    "environments": "So\n\\begin{align*}\na &= b \\\\\n- c &= d_1 + e_2\n\\end{align*}\n"
    "and \\\\(x_1\\\\), \\\\[y_2\\\\] $ z $.",
    "dollars": "It costs \\\\$5, or `$6` and `$7`.\n\n```bash\necho $HOME $PATH\n```",
    "lists": "1. **one** $x_1$\n   - ~~two~~\n\n- [x] done\n\nSee https://example.org or start.py",
    "left open": "<div><section><b>never closed",
    "closed twice": "</div></div></section>still here",
    "scripts": "<style>p {display: none}</style><script>document.title = 'ran'</script>\n\nplain",
    "pasted": '<img src="attachment:p.png" width=200> ![](attachment:p.png)',
    "beside": "![logo](../shared/logo.png) <img src='my%20figure.png'>",
    "large": "## A photograph\n\nIts caption.\n\n![](large.png)",
    "large and sized": "Its caption.\n\n<img src='large.png' width=1900 height=1425>",
}
CODE = {
    "imports": "import ipywidgets, matplotlib.pyplot as plt, pandas as pd, sys\n"
    "from IPython.display import *\nfrom matplotlib.animation import FuncAnimation",
    "semicolon": "plt.hist([1, 2, 2]);",
    "value": "6 * 7",
    "last value": "_ + 1",
    "updated": "shown = display('first', display_id=True)\nshown.update('second')",
    "updated later": "later = display(Markdown('early'), display_id=True)",
    "updater": "later.update(Markdown('**late** $x^2$'))",
    "cleared": "for k in range(3):\n    clear_output(wait=True)\n    print('round', k)\n"
    "clear_output(wait=True)",
    "progress": "for k in (10, 50, 100):\n    print(f'\\r{k}%', end='', flush=True)\n"
    "print('\\n\\x1b[31mred\\x1b[0m <b>')\nprint('warned', file=sys.stderr)",
    "frame": "pd.DataFrame({'$\\\\mu$': [1.5, None], 'name': ['a<b', 'c']})",
    "styled": "pd.DataFrame({'p': [0.25]}).style.format('{:.0%}').set_caption('Shares')",
    "rich": "display(Math(r'\\frac12'), Latex(r'So $a_1$ *is* $b_2$'), HTML('<i>$y$</i>'))",
    "preferred": "display({'text/markdown': '*words*', 'image/svg+xml': '<svg/>'}, raw=True)",
    "pictures": "display(Image('moving.gif'), Image('my figure.png', width=60))",
    "large output": "print('Its caption.')\nImage('large.png')",
    "script": "Javascript('element.append(6 * 7)')",
    "own names": "HTML('<p id=n></p><script>var next = 1, show = 2, fit = 3;'\n"
    "'n.append(next + show + fit)</script>')",
    "widget": "ipywidgets.interact(lambda n=3: print('square', n * n));",
    "animation": "figure, axes = plt.subplots(figsize=(3, 2))\nplt.close()\n"
    "HTML(FuncAnimation(figure, lambda k: axes.plot([0, k]), 3).to_jshtml())",
}
NAMES = [*TEXTS, *CODE]

#: What a reader sees in some elements: words, formulas, pictures, and the marks of structure.
SEEN = """roots => {
    const MARKED = /^(A|B|DEL|EM|H\\d|I|LI|S|STRONG|TD|TH|TR)$/, SAME = {S: "DEL"};
    const read = node => {
        if (node.nodeType === Node.TEXT_NODE) return node.data;
        if (!node.checkVisibility?.() || node.matches(".jp-InternalAnchorLink, .stale")) return "";
        if (node.matches("mjx-container")) {
            const how = node.getAttribute("display") ? "display" : "formula";
            return `[${how} ${node.querySelector("math").textContent}]`;
        }
        if (node.matches("img")) return `[picture ${node.naturalWidth}x${node.naturalHeight}]`;
        if (node.matches("input")) return `[${node.type}]`;
        const inside = [...node.childNodes].map(read).join("");
        const isMarked = MARKED.test(node.tagName) && inside;
        return isMarked ? `[${SAME[node.tagName] ?? node.tagName} ${inside}]` : inside;
    };
    return roots.map(read).join("").replace(/\\s/g, "");
}"""
#: Python on a Windows whose registry calls scripts plain text.
MISLED = (
    "import mimetypes, runpy, sys; mimetypes.add_type('text/plain', '.js'); del sys.argv[1:3];"
    "runpy.run_module('mcbook', run_name='__main__')"
)


def write_lecture(folder):
    for name, size in {
        "shared/logo.png": (40, 10),
        "talks/my figure.png": (30, 20),
        "talks/moving.gif": (12, 34),
        "talks/large.png": (1920, 1440),
    }.items():
        (folder / name).parent.mkdir(exist_ok=True)
        Image.new("RGB", size, "teal").save(folder / name)
    Image.new("RGB", (50, 25), "orange").save(pasted := io.BytesIO(), "png")
    cells = [*map(v4.new_markdown_cell, TEXTS.values()), *map(v4.new_code_cell, CODE.values())]
    attached = {"image/png": base64.b64encode(pasted.getvalue()).decode()}
    cells[NAMES.index("pasted")].attachments = {"p.png": attached}
    for cell in cells:
        cell.metadata.slideshow = {"slide_type": "slide"}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, folder / "talks/lecture.ipynb")


@pytest.fixture(scope="module")
def in_lab(lab):
    """What JupyterLab shows of each cell. It runs the notebook, and saves it."""
    write_lecture(lab.folder)
    page = lab.open("talks/lecture", height=9000)
    choose(page, "Run", "runmenu:run-all")
    page.locator(".animation img[src^=data]").wait_for()
    page.get_by_text("square 9").wait_for()
    expect(page.locator(".jp-Notebook mjx-container")).to_have_count(18)
    page.wait_for_function(
        "[...document.querySelectorAll('.jp-Cell img[src]')].every(image => image.naturalWidth)"
    )
    cells = page.locator(".jp-Notebook .jp-Cell")
    shown = ".jp-MarkdownOutput, .jp-OutputArea-output:not(.jp-OutputArea-output *)"
    seen = {name: cells.nth(k).locator(shown).evaluate_all(SEEN) for k, name in enumerate(NAMES)}
    save(page)
    page.close()
    return seen


@pytest.fixture(scope="module")
def server(lab, in_lab, tmp_path_factory):
    path, python = lab.folder / "talks/lecture.ipynb", (sys.executable, "-c", MISLED)
    with Server(tmp_path_factory.mktemp("home"), "slides", path, python=python) as running:
        yield running


@pytest.fixture(scope="module")
def deck(browser, server):
    with offline(browser, f"http://127.0.0.1:{server.port}/") as page:
        page.goto(server.address)
        page.locator("html.ran").wait_for(state="attached")
        yield page


def slide(page, name):
    page.evaluate("k => Reveal.slide(k)", NAMES.index(name))
    return page.locator(f'.present [data-cell="{NAMES.index(name)}"]')


def on_slides(page):
    whole, outputs = "xpath=.", "> :not(pre.code)"
    return {
        name: slide(page, name).locator(whole if name in TEXTS else outputs).evaluate_all(SEEN)
        for name in NAMES
    }


def test_jupyterlab_shows_what_the_lecturer_meant(in_lab):
    assert "[formulaP(A|B)]" in in_lab["table"]
    assert in_lab["beside"] == "[picture40x10][picture30x20]"
    assert in_lab["updated"] == "'second'"
    assert [name for name, seen in in_lab.items() if not seen] == ["imports", "updater"]


def test_a_live_deck_shows_the_same(in_lab, deck):
    expect(slide(deck, "widget")).to_contain_text("square 9")
    assert on_slides(deck) == in_lab
    assert deck.locator(".stale, .missing, [role=alert]").count() == 0


def test_so_do_the_saved_outputs_and_each_is_marked_until_it_has_run(browser, server, in_lab):
    page = browser.new_page()
    page.route("**/kernel", lambda route: route.abort())
    page.goto(server.address)
    page.locator(".reveal.ready").wait_for()
    # A widget needs its kernel.
    assert on_slides(page) | {"widget": ""} == in_lab | {"widget": ""}
    marked = [name for name in NAMES if slide(page, name).locator(".stale").is_visible()]
    assert marked == [name for name in CODE if in_lab[name]]
    page.close()


def test_an_animation_plays_and_a_widget_answers(deck):
    player = slide(deck, "animation")
    first = player.locator("img").get_attribute("src")
    player.get_by_title("Next frame").click()
    expect(player.locator("img")).not_to_have_attribute("src", first)
    slide(deck, "widget").get_by_role("slider").press("ArrowRight")
    expect(slide(deck, "widget")).to_contain_text("square 16")


def test_pictures_shrink_and_the_text_does_not(deck):
    slides = dict(zip(NAMES, deck.evaluate(WALK), strict=True))
    assert [name for name, each in slides.items() if each["overflows"]] == []
    for name in ["large", "large and sized", "large output", "semicolon"]:
        assert slides[name]["zoom"] == 1
        assert slide(deck, name).locator("img").bounding_box()["height"] > 400
    assert slide(deck, "pasted").locator("img").first.bounding_box()["width"] == 200
