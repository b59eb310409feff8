import json
import re

import pytest
from lab_pages import PATIENCE, WALK, assert_typeset, faulty, offline, serious, watched, web_server
from nbformat import v4
from playwright.sync_api import expect
from site_pages import pages_with_no_dead_link
from written_numbers import WRITTEN

from mcbook import cli, exercises, explorers
from mcbook.book import chapters, history, migration
from mcbook.book.files import read_json
from mcbook.book.layout import exercises_of
from mcbook.exercises.typed import readings

expect.set_options(timeout=PATIENCE)
STEMS = [path.stem for path in chapters.shipped_notebooks()]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "site d'été"
    assert cli.main(["export", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def tab(browser):
    """One for the tests that go through all the chapters, so that it compiles the scripts once."""
    with browser.new_context() as context:
        yield context.new_page()


def test_the_lecturers_course_has_the_lecturers_pages_alone_in_the_lecturers_order(tmp_path):
    text = "# Mine\n\n[a](14-fills-algorithm.ipynb) [b](09-metropolis.ipynb) [c](x.csv) [d](y)"
    cells = [v4.new_markdown_cell(text), v4.new_code_cell('exercises.check("lecturers_own", 1)')]
    (tmp_path / "index.ipynb").write_text(json.dumps(v4.new_notebook(cells=cells)))
    (tmp_path / "x.csv").write_text("1")
    site = tmp_path / "site"
    weeks = "[[week]]\nchapters = [14, 'index.ipynb']\n[[week]]\ntitle = 'Last'\nchapters = [0]"
    (tmp_path / "c.toml").write_text(f"title = 'A <b> title'\nfiles = ['x.csv']\n{weeks}")
    assert cli.main(["export", str(site), "--course", str(tmp_path / "c.toml")]) == 0
    pages = {
        path.name: it for path, it in pages_with_no_dead_link(site).items() if path.parent == site
    }
    lecturers_own = ["14-fills-algorithm.html", "index-own.html", "00-start-here.html"]
    assert set(pages) == {
        *lecturers_own,
        "exercises.html",
        "index.html",
        "reference.html",
        "search.html",
    }
    assert [it for it in pages["index.html"].targets if it in lecturers_own][:3] == lecturers_own
    assert "notebooks/x.csv" in pages["index-own.html"].targets
    assert 'Next: <a href="index-own.html">Mine' in (site / lecturers_own[0]).read_text(
        encoding="utf-8"
    )
    listed = (site / "exercises.html").read_text(encoding="utf-8")
    assert (
        listed.count("data-exercise=")
        == sum((site / it).read_text("utf-8").count("data-exercise=") for it in lecturers_own)
        > 9
    )
    front = (site / "index.html").read_text(encoding="utf-8")
    assert all(words in front for words in ("<h1>A &lt;b&gt; title", "Week 2 · Last", "3 chapters"))


def test_every_link_leads_somewhere_inside_and_the_site_is_small(site):
    pages = pages_with_no_dead_link(site)
    all_prerendered = [
        prerendered
        for stem in STEMS
        for prerendered in pages[(site / f"{stem}.html").resolve()].all_prerendered
    ]
    assert len(all_prerendered) == len(explorers.catalog())
    assert all(
        len({frame["picture"] for frame in prerendered}) > 1 for prerendered in all_prerendered
    )
    assert sum(path.stat().st_size for path in site.rglob("*")) < 80e6
    for notebook in chapters.shipped_notebooks():
        assert (site / "notebooks" / notebook.name).read_bytes() == notebook.read_bytes()


@pytest.mark.parametrize("name", [*STEMS, "index", "reference", "search"])
def test_a_page_is_typeset_and_fits_a_phone(tab, site, name):
    with watched(tab, site.as_uri().replace("%27", "'"), 360, 740) as page:
        page.goto((site / f"{name}.html").as_uri().replace("%27", "'"))
        assert_typeset(page)
        assert page.locator("details[open]").count() == 0
        page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        # A plot is 9.2 inches wide, with labels of 10 points.
        plots = page.locator("main :is(.plot, .frame img[height])")
        widths = plots.evaluate_all("all => all.map(each => each.offsetWidth)")
        assert [each for each in widths if each / 9.2 * 10 / 72 < 11] == []
        assert widths or name not in STEMS


@pytest.fixture(scope="module")
def served(site):
    """The site on a plain web server, below its root."""
    with web_server(site.parent) as address:
        yield f"{address}site%20d'%C3%A9t%C3%A9/"


@pytest.mark.parametrize("stem", STEMS)
def test_every_slide_fits_in_large_type(tab, served, stem):
    with watched(tab, served) as page:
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
        prerendered = page.locator(".prerendered", has=page.locator('b:text-is("Step size")'))
        before = prerendered.locator("img").screenshot()
        prerendered.get_by_role("slider").first.press("End")
        prerendered.locator("img").evaluate("image => image.decode()")
        assert prerendered.locator("img").screenshot() != before
        live = explorers.show("metropolis-step-size")
        live.controls["step_size"].value = float(prerendered.locator("output").first.text_content())
        expect(prerendered.locator(".mcbook-readout")).to_have_text(
            re.sub(": |\n", "", live.readout)
        )


def test_a_prerendered_explorer_has_every_control_of_its_explorer(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}09-metropolis.html")
        prerendered = page.locator(".prerendered", has_text="Propose, then accept or reject")
        live, numbers = (
            explorers.show("metropolis-proposals"),
            prerendered.locator(".mcbook-readout"),
        )
        prerendered.get_by_role("combobox").select_option(label="Banana")
        live.controls["target"].value = "Banana"
        expect(numbers).to_have_text(re.sub(": |\n", "", live.readout))
        prerendered.get_by_role("button", name="New seed").click()
        live.controls["target"].value = "Gaussian"
        live.new_seed()
        expect(numbers).to_have_text(re.sub(": |\n", "", live.readout))
        expect(prerendered.get_by_role("combobox")).to_have_value("0")
        prerendered.get_by_role("button", name="Play").click()
        expect(numbers).to_contain_text("of 300")


SET = """(prerendered, [k, words]) => {
    const input = prerendered.querySelectorAll(".track")[k].querySelector("input, select");
    input.value = JSON.parse(prerendered.dataset.prerendered).values[k].indexOf(words);
    input.dispatchEvent(new Event("input"));
}"""


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_controls_combine_as_the_questions_ask(browser, served, order):
    live = explorers.show("metropolis-balance")
    live.snapshot(a_to_b=0.67, a_to_c=0.33, b_to_c=0.5)
    with offline(browser, served) as page:
        page.goto(f"{served}09-metropolis.html")
        prerendered = page.locator(".prerendered", has=page.locator(f'b:text-is("{live.title}")'))
        for k in order:
            prerendered.evaluate(SET, [k, ["0.67", "0.33", "0.5"][k]])
        expect(prerendered.locator("output")).to_have_text(["0.67", "0.33", "0.5"])
        expect(prerendered.locator(".mcbook-readout")).to_have_text(
            re.sub(": |\n", "", live.readout)
        )
        prerendered.get_by_role("slider").nth(1).press("Home")
        expect(prerendered.locator("output")).to_have_text(["0.67", "0", "0.5"])


#: A reader's way through the questions that need several controls: each one's place, and its value.
WAYS = {
    "metropolis-temperature": "0=2 0=1 0=0.5 1=0.5 1=1 1=2 0=0.32 1=5 1=1.6",
    "metropolis-step-size": "0=0.1 1=1,000 1=13,000 1=100,000 0=2.5 1=1,000",
    "metropolis-independence": "1=3 0=2",
    "metropolis-dimension": "0=5 1=1.6 1=0.63 0=20 1=0.5",
    "fill-length": "0=63 1=24 0=130 0=250 0=500",
    "epidemic-outbreaks": "0=1.8 1=0.4 0=2.4 1=0.55 0=2.1 1=0.5 1=0.45 0=2",
    "critical-collapse": "0=2.3 1=1.1 0=2.28 2=1.75 1=0.85 0=2.26 1=1 0=2.27 2=1.7 1=1.05 2=1.85",
    "tilings-sandwich": "1=8 0=16 0=64 1=16 0=32 1=24",
}


@pytest.mark.parametrize("name", WAYS)
def test_a_question_can_be_followed_and_no_other_control_moves(tab, served, site, name):
    stem = next(
        it.stem for it in site.glob("colab/*.ipynb") if f'"{name}\\")' in it.read_text("utf-8")
    )
    with watched(tab, served) as page:
        open_quickly(page, f"{served}{stem}.html")
        title = page.get_by_text(explorers.show(name).title, exact=True)
        box = page.locator(".prerendered", has=title)
        expected = box.locator("output").all_text_contents()
        for place, value in (each.split("=") for each in WAYS[name].split()):
            box.evaluate(SET, [int(place), value])
            expected[int(place)] = value
            assert box.locator("output").all_text_contents() == expected


def test_the_magnets_history_is_shown_step_by_step_and_its_captions_hold(browser, served):
    with offline(browser, served) as page:
        open_quickly(page, f"{served}15-ising-model.html")
        page.get_by_text("step by step").click()
        steps = page.locator(".sequence .mcbook-readout").all_inner_texts()
        m = [float(re.search(r"[-+]?\d\.\d+", each)[0]) for each in steps]
        _, _, cooled, magnetised, resisting, giving_way, reversed_, *_ = m
        assert abs(cooled) < 0.5
        assert max(magnetised, resisting) < -0.95 < giving_way < 0 < reversed_


JUDGE = """([form, answers]) => answers.map(answer => {
    const input = form.querySelector("[type=text]");
    if (input) input.value = answer;
    else form.querySelector(`[value="${answer}"]`).click();
    form.querySelector("button").click();
    return form.querySelector("p").textContent;
})"""


@pytest.mark.parametrize("path", chapters.shipped_notebooks(), ids=STEMS)
def test_the_page_checks_numbers_and_choices_as_the_notebook_does(tab, served, path):
    listed = (exercises.catalog()[each.name] for each in exercises_of(read_json(path)["cells"]))
    questions = [each for each in listed if each.form]
    with watched(tab, served) as page:
        page.route("**/mathjax.js", lambda route: route.fulfill(body=""))
        page.goto(f"{served}{path.stem}.html")
        for form, question in zip(
            page.locator(".answer:has(button):not(.problem *)").element_handles(),
            questions,
            strict=True,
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
        labels = page.locator(".answer fieldset label").all_text_contents()
        assert [each for each in labels if not re.fullmatch(r"(?s)\s*\(\w\) \S.*", each)] == []


def test_a_problem_checks_its_parts_and_opens_one_solution_at_a_time(browser, served):
    with offline(browser, served) as page:
        open_quickly(page, f"{served}07-markov-chains.html")
        problem = page.locator(".problem", has_text="Problem 7.").last
        forms = problem.locator(".answer")
        # The mean wait for HTH, with a fair coin and then with p = 0.3.
        for k, right in [(0, "10"), (2, "1/(0.3^2 × 0.7) + 1/0.3")]:
            answer(forms.nth(k), "9")
            expect(forms.nth(k)).to_contain_text("Not yet.")
            answer(forms.nth(k), right)
            expect(forms.nth(k)).to_contain_text("Correct.")
        problem.get_by_text("Solution to (b)").click()
        expect(problem.locator("details[open]")).to_have_count(1)
        page.reload()
        expect(forms.first.get_by_role("textbox")).to_have_value("10")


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


def test_an_excerpt_is_whole_sentences_with_their_formulas(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}search.html?q=detailed+balance")
        assert_typeset(page)
        assert page.locator("#results p svg").count() > 10
        excerpts = page.locator("#results p").all_text_contents()
        assert len(excerpts) > 10
        assert sum("…" in each for each in excerpts) <= len(excerpts) / 5
        expect(page.locator("#results li:not(:has(mark))")).to_have_count(0)
        sentence = "Filler comes first. " * 30 + "Here is ⟦a. b⟧ detailed balance. " + "On. " * 40
        assert page.evaluate("excerpt", sentence).startswith("Here is ⟦a. b⟧ detailed balance. On.")


def test_the_page_reads_a_number_as_python_does(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}search.html")
        found = page.evaluate("texts => texts.map(readings)", [*WRITTEN])
        assert found == [pytest.approx(readings(text), rel=1e-12) for text in WRITTEN]


FIRST, KEY = f"{STEMS[0]}.html", "mcbook.1.answer.start-two-dice"
STORED = "Object.fromEntries(Object.entries(localStorage))"


def open_quickly(page, address):
    page.route("**/mathjax.js", lambda route: route.fulfill(body=""))
    page.goto(address)
    return page.locator("[data-exercise=start-two-dice]")


def answer(form, text):
    form.get_by_role("textbox").fill(text)
    form.get_by_role("textbox").press("Enter")


def right_answer():
    return f"√4 × {exercises.catalog()['start-two-dice'].reference / 2}"


@pytest.mark.parametrize("source", ["file", "server"])
def test_answers_and_progress_are_kept_until_they_are_cleared(browser, site, served, source):
    if source == "file" and browser.browser_type.name == "firefox":
        pytest.skip("Firefox keeps the storage of each file apart")
    home = served if source == "server" else site.as_uri().replace("%27", "'") + "/"
    with offline(browser, home) as page:
        form = open_quickly(page, home + FIRST)
        answer(form, right_answer())
        page.get_by_role("radio").last.check()
        page.get_by_role("checkbox").first.check()
        page.wait_for_function("localStorage['mcbook.1.place']")
        page.reload()
        expect(form.get_by_role("textbox")).to_have_value(right_answer())
        expect(form).to_contain_text(re.compile(r"Correct\..*Read as 0\.\d+"))
        expect(page.get_by_role("radio").last).to_be_checked()
        expect(page.get_by_role("checkbox").first).to_be_checked()

        front = page.context.new_page()
        front.goto(f"{home}index.html")
        expect(front.locator(".kept")).to_contain_text(f"2 of {len(exercises.catalog())} exercises")
        expect(front.locator("#site-resume")).to_have_attribute("href", re.compile(f"{FIRST}#."))
        front.evaluate("localStorage['mcbook.1.answer.of-another-course'] = 'theirs'")
        for is_sure in (False, True):
            assert KEY in front.evaluate(STORED)
            front.once("dialog", lambda it, yes=is_sure: it.accept() if yes else it.dismiss())
            front.get_by_role("button", name="Clear all").click()
        assert front.evaluate(STORED) == {"mcbook.1.answer.of-another-course": "theirs"}
        expect(front.locator(".kept")).to_contain_text(re.compile(r"^0 of"))
        expect(form.get_by_role("textbox")).to_have_value("")
        expect(form.locator(".verdict")).to_be_empty()


def test_an_answer_that_was_saved_under_a_digest_still_counts(browser, served):
    (digest,) = migration.revisions([history.editions(chapters.shipped_notebooks()[0])])[
        "start-two-dice"
    ]
    record = {"format": 1, "version": digest, "given": "1/6", "checked": True, "passed": True}
    with offline(browser, served) as page:
        page.add_init_script(f"localStorage[{KEY!r}] = {json.dumps(record)!r}")
        expect(open_quickly(page, served + FIRST)).to_contain_text("Correct.")
        expect(page.locator(".kept")).to_contain_text("1 of")


def test_the_page_of_exercises_is_filtered_by_their_fields(browser, served):
    known = exercises.catalog()
    with offline(browser, served) as page:
        open_quickly(page, served + "exercises.html")

        def shown():
            forms = page.locator("form.answer:visible")
            return forms.evaluate_all("forms => forms.map(form => form.dataset.exercise)")

        page.get_by_label("Minutes, at most").fill("5")
        page.get_by_label("Only those that vary").check()
        wanted = [name for name, it in known.items() if it.minutes <= 5 and it.varies]
        assert shown() == wanted
        page.get_by_role("combobox", name="Kind").select_option("number")
        page.get_by_role("combobox", name="Chapter").select_option("09-metropolis")
        assert shown() == ["metropolis-by-hand", "metropolis-tuning"]
        page.get_by_label("Name, number or title").fill("On Paper")
        assert shown() == ["metropolis-tuning"]
        expect(page.locator("#filter")).to_contain_text(f"1 of {len(known) + 60} exercises")
        expect(page.locator("main h2:visible")).to_have_count(1)


def test_a_text_with_two_readings_is_not_judged(browser, served):
    with offline(browser, served) as page:
        answer(form := open_quickly(page, served + FIRST), "1/6e")
        expect(form.locator(".verdict")).to_contain_text(
            "Not judged yet: “1/6e” can be read as 0.06"
        )
        assert json.loads(page.evaluate(STORED)[KEY])["checked"] is False


def test_from_a_file_in_firefox_the_front_page_does_not_offer_to_clear(browser, site):
    page = browser.new_page(user_agent="Firefox")
    page.goto((site / "index.html").as_uri())
    expect(page.locator(".kept")).to_contain_text("each chapter counts and clears its own")
    expect(page.locator("[data-clear]")).to_have_count(0)
    page.close()


def test_the_first_format_is_read_and_an_answer_to_an_older_question_does_not_count(
    browser, served
):
    with offline(browser, served) as page:
        form = open_quickly(page, served + FIRST)
        record = {"format": 1, "given": right_answer(), "checked": True, "passed": True, "more": 1}
        now = exercises.catalog()["start-two-dice"].check(...).version
        for version, words, count in [(now, "Correct.", "1 of"), ("old", "has changed", "0 of")]:
            stored = json.dumps({**record, "version": version})
            page.evaluate("([key, text]) => localStorage[key] = text", [KEY, stored])
            page.reload()
            expect(form.get_by_role("textbox")).to_have_value(right_answer())
            expect(form).to_contain_text(words)
            expect(page.locator(".kept")).to_contain_text(count)
        form.get_by_role("button").click()
        assert json.loads(page.evaluate(STORED)[KEY]) == {**record, "version": now}


@pytest.mark.parametrize(
    ("key", "text", "kept_as", "words"),
    [
        (KEY, '{"format": 1, "giv', f"{KEY}#1", "cannot be read"),
        (KEY, "null", f"{KEY}#1", "cannot be read"),
        (KEY, '{"format": 2, "given": []}', f"{KEY}#1", "cannot be read"),
        (KEY.replace("1", "2"), "anything", KEY.replace("1", "2"), "later release"),
    ],
)
def test_what_cannot_be_read_is_not_lost(browser, served, key, text, kept_as, words):
    with offline(browser, served) as page:
        form = open_quickly(page, served + FIRST)
        page.evaluate("([key, text]) => localStorage[key] = text", [key, text])
        page.reload()
        expect(page.get_by_role("alert")).to_contain_text(words)
        answer(form, "<b>1")
        stored = page.evaluate(STORED)
        assert (stored[kept_as], json.loads(stored[KEY])["given"]) == (text, "<b>1")
        page.once("dialog", lambda it: it.accept())
        page.get_by_role("button", name="Clear this chapter").click()
        assert [each for each in page.evaluate(STORED) if "answer" in each] == []


@pytest.mark.parametrize(
    "refusal",
    [
        "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('no') }})",
        "try { for (let k = 0, n = 2 ** 22; n >= 1; n /= 2) try { for (;;) "
        "localStorage[k++] = 'x'.repeat(n) } catch {} } catch {}",
    ],
    ids=["blocked", "full"],
)
def test_a_browser_that_cannot_save_says_so_and_still_checks(browser, served, refusal):
    with offline(browser, served) as page:
        page.add_init_script(refusal)
        form = open_quickly(page, served + FIRST)
        answer(form, right_answer())
        expect(form).to_contain_text("Correct.")
        expect(page.locator(".kept")).to_contain_text("1 of")
        expect(page.get_by_role("alert")).to_contain_text("does not let the page save")


#: Works every explorer's controls at random, and lists each time that the page was not truthful.
FIDDLE = """() => [...document.querySelectorAll(".prerendered")].flatMap(box => {
    const {frames, values} = JSON.parse(box.dataset.prerendered), faults = [];
    const tracks = [...box.querySelectorAll(".track")];
    const inputs = tracks.map(track => track.querySelector("input, select"));
    const places = () => tracks.map(
        (track, k) => inputs[k] ? +inputs[k].value : parseInt(track.lastElementChild.innerText) - 1
    );
    let state = 1;
    const below = n => (state = state * 48271 % 2147483647) % n;
    for (let turn = 0; turn < 40; turn++) {
        const k = below(tracks.length), before = places();
        if (inputs[k]) {
            if (below(2)) inputs[k].dispatchEvent(new Event("pointerdown"));
            inputs[k].value = below(values[k].length);
            inputs[k].dispatchEvent(new Event("input"));
            dispatchEvent(new Event("pointerup"));
        } else tracks[k].querySelector("button").click();
        const now = places(), frame = frames.find(each => `${each.at}` === `${now}`);
        if (frame?.picture !== box.querySelector("img").getAttribute("src")) faults.push(now);
        tracks.forEach((track, j) => {
            const said = box.querySelector(".moved").textContent.includes(track.dataset.name);
            const label = track.querySelector("output")?.textContent ?? values[j][now[j]];
            const isUnseen = j !== k && now[j] !== before[j] && !said;
            if (isUnseen || label !== values[j][now[j]]) faults.push(track.dataset.name);
        });
    }
    return faults;
})"""


def test_controls_are_always_those_of_the_picture_and_none_moves_unseen(browser, served):
    with offline(browser, served) as page:
        for stem in STEMS[::4]:
            open_quickly(page, f"{served}{stem}.html")
            assert page.locator(".prerendered").count() > 0
            assert page.evaluate(FIDDLE) == [], stem


def test_a_thumb_goes_from_frame_to_frame_and_the_old_picture_does_not_stay(browser, served):
    with offline(browser, served) as page:
        open_quickly(page, f"{served}09-metropolis.html")
        prerendered = page.locator(".prerendered", has=page.locator('b:text-is("Step size")'))
        size, count = prerendered.get_by_role("slider").all()
        usual, held = prerendered.locator("output").all_text_contents(), []
        page.route("**/pictures/*", lambda route: held.append(route))
        size.press("End")
        expect(prerendered.locator("img")).to_have_css("opacity", "0")
        page.unroute_all()
        size.press("ArrowLeft")
        prerendered.get_by_role("button", name="New seed").click()
        expect(prerendered.locator(".moved")).to_contain_text(f"Step size σ is now {usual[0]}")
        expect(prerendered.locator(".put-back")).to_contain_text("Step size σ")

        prerendered.get_by_role("button", name="Reset").click()
        expect(prerendered.locator("output")).to_have_text(usual)
        expect(prerendered.locator("img")).to_have_css("opacity", "1")
        count.press("ArrowRight")
        assert (
            count.get_attribute("aria-valuetext")
            == prerendered.locator("output").last.text_content()
        )
        assert prerendered.locator("output").last.text_content() != usual[1]
        expect(prerendered.locator(".numbers")).to_have_attribute("aria-live", "polite")


def test_the_theme_follows_the_system_until_one_is_chosen(browser, served):
    def is_dark():
        return page.evaluate("getComputedStyle(document.body).backgroundColor.match(/\\d+/) < 99")

    with offline(browser, served) as page:
        page.emulate_media(color_scheme="dark")
        page.goto(f"{served}search.html")
        assert is_dark()
        page.get_by_label("Theme").select_option("Light")
        page.goto(served)
        assert not is_dark()
        page.get_by_label("Theme").select_option("Dark")
        assert is_dark()
        page.emulate_media(media="print")
        assert not is_dark()


def test_a_chapter_by_keyboard_and_screen_reader(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}09-metropolis.html")
        assert_typeset(page)
        page.keyboard.press("Tab")
        expect(page.get_by_role("link", name="Skip to the text")).to_be_in_viewport()
        page.keyboard.press("Enter")
        page.keyboard.press("Tab")
        expect(page.locator("main a").first).to_be_focused()
        form = page.locator("[data-exercise=metropolis-which-rule]")
        form.get_by_role("radio").first.focus()
        for key in ("ArrowDown", "ArrowDown", "Tab", "Enter"):
            page.keyboard.press(key)
        expect(form.locator("[aria-live]")).to_contain_text("Correct.")
        if browser.browser_type.name == "chromium":  # Playwright has no other's own tree.
            tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
            radios = [each for each in tree if each.get("role", {}).get("value") == "radio"]
            assert "(b) 2r/(1+r)" in [each["name"]["value"] for each in radios]


@pytest.mark.parametrize(
    ("name", "theme", "width"),
    [
        ("index.html", "light", 1280),
        ("index.html", "dark", 360),
        ("search.html?q=coupling", "dark", 1280),
        (FIRST, "light", 360),
        (FIRST, "dark", 1280),
        (f"slides/{FIRST}#/13", "light", 1280),
    ],
)
def test_axe_finds_nothing_serious(browser, served, name, theme, width):
    with offline(browser, served, width) as page:
        page.emulate_media(color_scheme=theme)
        page.goto(served + name)
        page.locator("html.typeset:not(:has(.reveal:not(.ready)))").wait_for(state="attached")
        page.evaluate("""async () => {
            document.querySelectorAll("details").forEach(each => each.open = true);
            document.querySelectorAll(".answer button").forEach(each => each.click());
            for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
        }""")
        assert serious(page, page.locator("html")) == []


def test_the_front_page_counts_the_course_and_has_a_working_explorer(browser, served):
    with offline(browser, served) as page:
        page.goto(served)
        counts = f"{len(STEMS)} chapters, with {len(explorers.catalog())} explorers"
        expect(page.locator("main")).to_contain_text(counts)
        expect(page.locator(".chapters li:has(img)", has_text="?")).to_have_count(len(STEMS))
        before = page.locator(".prerendered img").get_attribute("src")
        page.get_by_role("slider").first.press("End")
        expect(page.locator(".prerendered img")).not_to_have_attribute("src", before)


def test_a_deck_prints_one_slide_to_a_page(browser, served):
    with offline(browser, served) as page:
        page.goto(f"{served}slides/15-ising-model.html?print-pdf")
        page.locator(".pdf-page").first.wait_for()
        assert page.locator(".pdf-page").count() == page.locator(".fit").count()
        if browser.browser_type.name != "chromium":  # Playwright can print from no other.
            return
        pdf = page.pdf(prefer_css_page_size=True)
        assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == page.locator(".fit").count()
