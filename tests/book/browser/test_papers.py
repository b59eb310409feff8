"""A sheet on paper, and in JupyterLab."""

import re
import shutil
from pathlib import Path

from lab_pages import PATIENCE, choose, wait_for_cells
from playwright.sync_api import expect
from pypdf import PdfReader

from mcbook.book.sheets import key as keys
from mcbook.cli import main

EXAMPLES = Path(__file__).parents[3] / "course" / "sheets"


def test_each_version_has_a_paper_and_a_solution_sheet(browser, tmp_path):
    command = ["sheet", str(EXAMPLES / "examination.toml"), str(tmp_path)]
    assert main([*command, "--versions", "2", "--paper"]) == 0
    key = keys.read(tmp_path)
    for copy in key.copies:
        paper, solutions = (
            [
                page.extract_text()
                for page in PdfReader(tmp_path / it / f"{copy.person.id}.pdf").pages
            ]
            for it in ("papers", "solutions")
        )
        assert all(f"Version {copy.person.id}" in page for page in paper + solutions)
        assert len(re.findall(r"\d points?", "".join(paper))) == len(key.sheet.questions) + 1
        answer = f"Answer: {key.exercise(copy, key.sheet.questions[5]).reference:.6g}"
        assert (answer in "".join(solutions), "Answer:" in "".join(paper)) == (True, False)


def test_a_students_notebook_runs_and_says_only_the_form(lab, tmp_path):
    assert main(["sheet", str(EXAMPLES / "chains.toml"), str(tmp_path)]) == 0
    for kind, words in [("notebooks", "Not answered yet"), ("solutions", "has the right form")]:
        shutil.copy(tmp_path / kind / "A.ipynb", lab.folder / f"{kind}.ipynb")
        page = lab.open(kind, height=3000)
        wait_for_cells(page)
        choose(page, "Run", "runmenu:run-all")
        outputs = page.locator(".jp-OutputArea-output")
        expect(outputs).to_contain_text([words] * 4, timeout=PATIENCE)
        page.close()
