"""The routine against the rules of Moodle's importers, as its source has them (version 4.5)."""

import csv
import io
import re
import zipfile
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import pytest
from term import QUESTION, SHEET, Term, answer, rows

from mcbook import exercises
from mcbook.book.sheets import key as keys

#: The headings; the word for a participant; the usual status and that of a draft; a date.
LANGUAGES = {
    "en": "Identifier,Full name,Email address,Status,Grade,Maximum grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade),Feedback comments"
    "|Participant |Submitted for grading|Draft (not submitted)|Monday, 5 October 2026, 9:00 AM",
    "fr": "Identifiant,Nom complet,Adresse de courriel,Statut,Note,Note maximale,La note peut être "
    "modifiée,Dernière modification (travail remis),Dernière modification (note),Commentaires"
    "|Participant|Remis pour évaluation|Brouillon (non remis)|lundi 5 octobre 2026, 09:00",
    "de": "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung kann "
    "geändert werden,Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Feedback"
    "|Teilnehmer/in|Zur Bewertung abgegeben|Entwurf (nicht abgegeben)|Montag, 5. Oktober 2026",
}
PEOPLE = ["Ann Lee", "Bob Roy", "Zoé Ünal"]


class Moodle:
    """An assignment. ``changed`` has the time of each grade's record."""

    def __init__(self, language, first):
        headings, self.word, self.usual, self.draft, self.date = LANGUAGES[language].split("|")
        self.headings, self.names = headings.split(","), dict(enumerate(PEOPLE, start=first))
        self.grades, self.changed, self.files = {}, {}, {}

    def download(self, path):
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            (writer := csv.writer(file)).writerow(self.headings)
            for k, name in self.names.items():
                status = self.draft if name == "Bob Roy" else self.usual
                who = [f"{self.word}{k}", name, f"{name[0]}@example.org", status]
                when = self.date if k in self.changed else "-"
                writer.writerow([*who, self.grades.get(k, ""), "20,00", "Yes", "-", when, ""])

    def upload_zip(self, path, when):
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if (k := int(name.split("_")[1])) in self.names:
                    self.files[k], self.changed[k] = archive.read(name), when

    def upload_worksheet(self, path):
        """A row is skipped if its record is newer than the time in it, which strtotime reads."""
        for row in rows(path):
            k, written = int(row[self.headings[0]].removeprefix(self.word)), row[self.headings[8]]
            is_iso = re.match(r"\d{4}-", written)
            seen = datetime.fromisoformat(written) if is_iso else datetime.fromtimestamp(0, UTC)
            if row[self.headings[4]] and self.changed.get(k, seen) <= seen:
                self.grades[k], self.changed[k] = row[self.headings[4]], seen


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_grades_arrive_at_the_first_upload_and_at_a_correction(tmp_path, language):
    term, earlier = Term(tmp_path, ""), datetime.now(UTC) - timedelta(seconds=2)
    sheet = SHEET.partition('[[question]]\nid = "proof"')[0]
    Moodle(language, 11).download(tmp_path / "roster.csv")  # Last week's, by mistake.
    term.make(sheet)
    (moodle := Moodle(language, 31)).download(tmp_path / "roster.csv")
    said = term.make(sheet)
    assert all(it in said for it in ("3 students, of which 0 new", "Offline grading worksheet"))
    moodle.upload_zip(tmp_path / "out/moodle.zip", earlier)
    assert list(moodle.files) == [31, 32, 33]

    for k, name in moodle.names.items():
        notebook = term.notebook(k - 20, "solutions")
        notebook = answer(notebook, QUESTION, 7) if k == 33 else notebook
        term.hand_in(f"{name}_{k}_assignsubmission_file/hw.ipynb", notebook)
    for grade in ("0,00", "10,00"):
        moodle.download(tmp_path / "worksheet.csv")
        said = term.mark()
        moodle.upload_worksheet(tmp_path / "marks-gradebook.csv")
        moodle.upload_zip(tmp_path / "marks-feedback.zip", earlier)
        assert moodle.grades == {31: "20,00", 32: "20,00", 33: grade}
        assert "Zoé Ünal" in moodle.files[33].decode()
        assert "It overwrites any grade or comment" in said
        assert moodle.draft in term.table()["12"]["notes"]
        term.decide("13", QUESTION, 1, "On appeal")


def test_a_quiz_asks_only_for_what_moodle_reads(tmp_path):
    names = [name for name, each in exercises.catalog().items() if each.kind == "number"]
    term = Term(tmp_path, "", {"1": "Ann"})
    term.make("".join(f'[[question]]\nexercise = "{it}"\n' for it in names), "--quiz")
    quiz = ElementTree.parse(io.BytesIO((tmp_path / "out/quiz.xml").read_bytes()))
    asked = [it for it in quiz.getroot() if it.get("type") == "numerical"]
    assert len(asked) == len(keys.read(tmp_path / "out").sheet.questions)
    for question in asked:
        text, _, rule = question.findtext("questiontext/text").rpartition("Write a decimal")
        assert rule
        assert not re.search(r"(?i)(give|as|or|write)\s+a\s+fraction|fraction,? or", text)
        assert all(float(it.findtext("text")) < 1e300 for it in question.findall("answer"))
