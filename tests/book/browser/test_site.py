import functools
import http.server
import json
import re
import threading
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from lab_pages import PATIENCE, WALK, assert_typeset, faulty, offline
from playwright.sync_api import expect

from mcbook import cli, exercises, explorers
from mcbook.book import chapters
from mcbook.book.files import read_json
from mcbook.book.layout import exercises_of
from mcbook.exercises.questions import Question

expect.set_options(timeout=PATIENCE)
STEMS = [path.stem for path in chapters.shipped_notebooks()]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "site d'été"
    assert cli.main(["export", str(folder)]) == 0
    return folder


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.targets, self.ids, self.films = [], set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.ids.add(named.get("id"))
        self.targets += [named[name] for name in ("href", "src", "action") if name in named]
        if "data-film" in named:
            self.films.append(json.loads(named["data-film"])["frames"])
            self.targets += [frame["picture"] for frame in self.films[-1]]


def test_every_link_leads_somewhere_inside_and_the_site_is_small(site):
    pages = {path.resolve(): Page(path) for path in site.rglob("*.html")}
    found = re.search(r"PASSAGES = (.*);", (site / "search.html").read_text(encoding="utf-8"))
    pages[(site / "search.html").resolve()].targets += [p["address"] for p in json.loads(found[1])]
    for path, page in pages.items():
        for link in (urlsplit(target) for target in page.targets if target[:5] != "data:"):
            assert not link.scheme, (path, link)
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_file(), (path, link)
            assert not link.fragment or unquote(link.fragment) in pages[target].ids, (path, link)
    films = [film for stem in STEMS for film in pages[(site / f"{stem}.html").resolve()].films]
    assert len(films) == len(explorers.catalog())
    assert all(len({frame["picture"] for frame in film}) > 1 for film in films)
    assert sum(path.stat().st_size for path in site.rglob("*")) < 80e6
    for notebook in chapters.shipped_notebooks():
        assert (site / "notebooks" / notebook.name).read_bytes() == notebook.read_bytes()


@pytest.mark.parametrize("name", [*STEMS, "index", "reference", "search"])
def test_a_page_is_typeset_and_fits_a_phone(browser, site, name):
    with offline(browser, site.as_uri().replace("%27", "'"), 360, 740) as page:
        page.goto((site / f"{name}.html").as_uri().replace("%27", "'"))
        assert_typeset(page)
        assert page.locator("details[open]").count() == 0
        page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.fixture(scope="module")
def served(site):
    """The site on a plain web server, below its root."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/site%20d'%C3%A9t%C3%A9/"
        server.shutdown()


@pytest.mark.parametrize("stem", STEMS)
def test_every_slide_fits_in_large_type(browser, served, stem):
    with offline(browser, served) as page:
        page.goto(f"{served}slides/{stem}.html")
        page.locator(".reveal.ready").wait_for()
        slides = page.evaluate(WALK)
        assert 20 <= len(slides) <= 40
        assert faulty(slides) == []
        assert_typeset(page)


def test_a_slider_works_from_a_file(browser, site):
    address = (site / "09-metropolis.html").as_uri().replace("%27", "'")
    with offline(browser, address.rpartition("/")[0]) as page:
        page.goto(address)
        film = page.locator(".film", has=page.locator('b:text-is("Step size")'))
        before = film.locator("img").screenshot()
        film.get_by_role("slider").first.press("End")
        film.locator("img").evaluate("image => image.decode()")
        assert film.locator("img").screenshot() != before
        live = explorers.show("metropolis-step-size")
        live.controls["step_size"].value = float(film.locator("output").first.text_content())
        expect(film.locator(".mcbook-readout")).to_have_text(re.sub(": |\n", "", live.readout))


def test_a_film_has_every_control_of_its_explorer(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}09-metropolis.html")
        film = page.locator(".film", has_text="Propose, then accept or refuse")
        live, numbers = explorers.show("metropolis-proposals"), film.locator(".mcbook-readout")
        film.get_by_role("combobox").select_option(label="Banana")
        live.controls["target"].value = "Banana"
        expect(numbers).to_have_text(re.sub(": |\n", "", live.readout))
        film.get_by_role("button", name="New seed").click()
        live.controls["target"].value = "Gaussian"
        live.new_seed()
        expect(numbers).to_have_text(re.sub(": |\n", "", live.readout))
        expect(film.get_by_role("combobox")).to_have_value("0")
        film.get_by_role("button", name="Play").click()
        expect(numbers).to_contain_text("of 300")


SET = """(film, [k, words]) => {
    const input = film.querySelectorAll(".track")[k].querySelector("input, select");
    input.value = JSON.parse(film.dataset.film).values[k].indexOf(words);
    input.dispatchEvent(new Event("input"));
}"""


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_controls_combine_as_the_questions_ask(browser, served, order):
    live = explorers.show("metropolis-balance")
    live.snapshot(a_to_b=0.67, a_to_c=0.33, b_to_c=0.5)
    with offline(browser, served) as page:
        page.goto(f"{served}09-metropolis.html")
        film = page.locator(".film", has=page.locator(f'b:text-is("{live.title}")'))
        for k in order:
            film.evaluate(SET, [k, ["0.67", "0.33", "0.5"][k]])
        expect(film.locator("output")).to_have_text(["0.67", "0.33", "0.5"])
        expect(film.locator(".mcbook-readout")).to_have_text(re.sub(": |\n", "", live.readout))
        film.get_by_role("slider").nth(1).press("Home")
        expect(film.locator("output")).to_have_text(["0.67", "0", "0.5"])


JUDGE = """([form, answers]) => answers.map(answer => {
    const input = form.querySelector("input");
    if (input) input.value = answer;
    form.querySelector(input ? "button" : `[value="${answer}"]`).click();
    return form.querySelector("p").textContent;
})"""


@pytest.mark.parametrize("path", chapters.shipped_notebooks(), ids=STEMS)
def test_the_page_checks_numbers_and_choices_as_the_notebook_does(browser, served, path):
    listed = (exercises.catalog()[each.name] for each in exercises_of(read_json(path)["cells"]))
    questions = [each for each in listed if isinstance(each, Question)]
    with offline(browser, served) as page:
        page.route("**/mathjax.js", lambda route: route.fulfill(body=""))
        page.goto(f"{served}{path.stem}.html")
        for form, question in zip(
            page.locator(".answer").element_handles(), questions, strict=True
        ):
            answers = [str(each) for each in (question.reference, *question.mistakes.values())]
            if "value" in question.form:
                answers += [
                    f"{100 * question.reference} %",
                    f"{3 * question.reference}/3".replace(".", ","),
                ]
            assert page.evaluate(JUDGE, [form, answers]) == [
                repr(question.check(a)) for a in answers
            ]


def test_search_and_a_folded_solution(browser, served):
    with offline(browser, served) as page:
        page.goto(served)
        page.get_by_role("searchbox").fill("ECHANTILLONNAGE <blink>")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("<blink>”: 0")
        page.goto(f"{served}search.html?q=echantillonnage")
        expect(page.locator("#results a").first).to_contain_text("glossary")
        page.goto(f"{served}search.html?q=perfect_sample")
        expect(page.locator("#results a").first).to_have_text("ising.perfect_sample")
        for query, first in [("“Fill’s algorithm”", "Fill's algorithm"), ("normalizing", "")]:
            page.goto(f"{served}search.html?q={query}")
            expect(page.locator("#results a").first).to_contain_text(first)
        page.goto(f"{served}search.html?q=two+dice")
        page.locator("#results a").first.click()
        solution = page.locator("main details", has_text="Solution").first
        expect(solution.locator("strong")).to_be_hidden()
        solution.locator("summary").click()
        answer = exercises.catalog()["start-two-dice"].reference
        expect(solution.locator("strong")).to_have_text(f"Answer: {answer:.6g}.")


def test_a_deck_prints_one_slide_to_a_page(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}slides/15-ising-model.html?print-pdf")
        page.locator(".pdf-page").first.wait_for()
        assert page.locator(".pdf-page").count() == page.locator(".fit").count()
        if browser.browser_type.name != "chromium":  # Playwright can print from no other.
            return
        pdf = page.pdf(prefer_css_page_size=True)
        assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == page.locator(".fit").count()
