"""The ``mcbook`` command."""

import argparse
import io
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from mcbook._support.version import __version__
from mcbook.book import chapters, plan, serving
from mcbook.book.chapters import CourseError
from mcbook.book.files import write_atomically
from mcbook.book.student import lab, lecturers_course, progress, updating, working_copy

_LEAST_MEMORY = 400
_RISK = (
    "Unconfined, the students' code runs with your rights: it can read, change and send your "
    "files. Use a container or a spare account, as docs/marking.md shows."
)
_PUBLIC = (
    "The solutions ship with mcbook, so these marks suit practice and homework, not examinations."
)


def _plan(arguments: argparse.Namespace) -> plan.Plan:
    """The course that was named, with its gaps said; or the whole one."""
    shipped = chapters.shipped_notebooks()
    if arguments.course is None:
        return plan.whole(shipped)
    course = plan.read(arguments.course, shipped)
    for line in course.gaps():
        print(line)
    return course


def _init(arguments: argparse.Namespace) -> None:
    folder, shipped = arguments.folder, chapters.shipped_notebooks()
    course = _plan(arguments) if arguments.course else None
    lines = working_copy.refresh(folder, shipped) + lecturers_course.refresh(
        folder, shipped, course
    )
    for line in lines:
        print(line)
    print(f"Your notebooks are in {folder.resolve()}")


def _lab(arguments: argparse.Namespace) -> None:
    port = serving.choose_port(arguments.port)
    _init(arguments)
    first_page = lecturers_course.first_page(arguments.folder, chapters.shipped_notebooks())
    lab.serve(arguments.folder, first_page, port, not arguments.no_browser)


def _update(arguments: argparse.Namespace) -> None:
    shipped = chapters.shipped_notebooks()
    print("\n".join(updating.update(arguments.folder, shipped, arguments.dry_run)))


def _progress(arguments: argparse.Namespace) -> None:
    folder = arguments.folder
    if not folder.is_dir() or not any(folder.glob("*.ipynb")):
        raise CourseError(f"{folder} is not a folder of notebooks; name your working copy")
    print(progress.as_text(progress.of_folder(folder, chapters.shipped_notebooks())))


def _mark(arguments: argparse.Namespace) -> None:
    from mcbook._support.parallel import cores
    from mcbook.book.marking import gradebook, marker, proof, reports, running, whole_chapters
    from mcbook.book.sheets.marking import SheetAssignment

    shipped, key, grades = chapters.shipped_notebooks(), arguments.key, arguments.gradebook
    chosen = [chapters.find(name, shipped).stem for name in arguments.chapter]
    if arguments.unconfined:
        print(_RISK, flush=True)
    else:
        proof.require_a_way()
    _say([] if key else [_PUBLIC])
    if key and chosen:
        raise CourseError("--key marks a sheet, and --chapter marks chapters; give one of them")
    if arguments.memory_limit < _LEAST_MEMORY:
        raise CourseError(f"--memory-limit must be {_LEAST_MEMORY} or more, to hold the library")
    limits = running.Limits(
        arguments.time_limit,
        arguments.memory_limit,
        arguments.jobs or cores(),
        not arguments.unconfined,
    )
    folder = reports.Folder(arguments.csv, [arguments.path, *filter(None, [key, grades])])
    book = gradebook.read(grades, arguments.assignment) if grades else None
    assignment = SheetAssignment(key) if key else whole_chapters.Chapters(chosen)
    _say(marker.mark(assignment, arguments.path, folder, book, limits))


def _sheet(arguments: argparse.Namespace) -> None:
    from mcbook.book.sheets import making

    where = arguments.sheet, arguments.folder, arguments.roster, arguments.versions
    _say(making.make(*where, paper=arguments.paper, quiz=arguments.quiz))


def _exercises(arguments: argparse.Namespace) -> None:
    from mcbook.book import exercise_table
    from mcbook.book.marking import spreadsheets

    shipped = chapters.shipped_notebooks()
    rows = exercise_table.rows([chapters.find(name, shipped).stem for name in arguments.chapter])
    if arguments.csv:
        write_atomically(arguments.csv, spreadsheets.new(rows).written())
        print(f"{len(rows) - 1} exercises are listed in {arguments.csv}")
    else:
        _say(exercise_table.aligned(rows))


def _say(lines: Iterable[str]) -> None:
    for line in lines:  # A name in a file must not be able to steer the terminal.
        print(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line), flush=True)


def _slides(arguments: argparse.Namespace) -> None:
    port, path = serving.choose_port(arguments.port), _path(arguments.chapter)
    # A path that leads nowhere is a slip. It must not silently give the course's own chapter.
    if path.suffix == ".md" or not (path.is_file() or len(path.parts) > 1):
        path = chapters.find(arguments.chapter, chapters.shipped_notebooks())
    from mcbook.book.web import presenting

    presenting.present(path, port, not arguments.no_browser)


def _export(arguments: argparse.Namespace) -> None:
    from mcbook.book.web import site

    _say(site.export(arguments.folder, _plan(arguments)))
    print(f"The site begins at {(arguments.folder / 'index.html').resolve()}")


def _print(arguments: argparse.Namespace) -> None:
    from mcbook.book.web import pdf, printed_book

    pdf.require_name(arguments.file)
    course = _plan(arguments)
    if arguments.tutorial:
        from mcbook.book.sheets import tutorials

        _say(tutorials.write(arguments.file, course, arguments.tutorial))
        return
    if arguments.chapter:
        course = course.only(arguments.chapter, chapters.shipped_notebooks())
    backs = tuple(it for it in ("hints", "solutions") if not getattr(arguments, f"no_{it}"))
    print(pdf.write(arguments.file, printed_book.page(course, backs)))


def _build(arguments: argparse.Namespace) -> None:
    from mcbook._support import catalog

    with catalog.looking_first_in((root := chapters.checkout()) / "course"):
        _build_in(root, arguments)


def _build_in(root: Path, arguments: argparse.Namespace) -> None:
    from mcbook.book.building import build

    sources = chapters.texts_in(root / "course")
    chosen = [chapters.find(name, sources) for name in arguments.chapters] or sources
    if orphans := build.orphans(root):
        raise CourseError(f"{orphans[0]} has no chapter in course/; move it away or delete it")
    for line in build.dead_links(sources):
        print(line, file=sys.stderr)
    for chapter in sources:
        if problem := build.keep_editions(chapter, dry_run=arguments.check):
            if arguments.check:
                raise CourseError(f"in {chapters.name_of(chapter)}, {problem}; run `mcbook build`")
            print(f"{chapters.name_of(chapter)}: {problem}, and that is now mended")
    due = [each for each in chosen if arguments.force or not build.is_current(each)]
    if arguments.check and (due := list(filter(build.would_change, due))):
        names = ", ".join(map(chapters.name_of, due))
        raise CourseError(f"notebooks/ is behind course/ in {names}; run `mcbook build`")
    for chapter in due:
        outcome = "built" if build.build(chapter, arguments.keep_revisions) else "unchanged"
        print(f"{chapters.name_of(chapter)}: {outcome}", flush=True)
    if not due:
        print("notebooks/ is up to date.")


def _experiment(arguments: argparse.Namespace) -> None:
    from mcbook import experiments

    picture = arguments.picture or Path(f"{arguments.name}.png")
    if picture.exists() and not arguments.picture:
        raise CourseError(f"{picture} exists; name a file with --picture, which is overwritten")
    if picture.is_dir() or not picture.parent.is_dir():
        raise CourseError(f"cannot write {picture}; name a file in a folder that exists")
    if arguments.seed < 0:
        raise CourseError(f"--seed must be 0 or more, not {arguments.seed}")
    report = getattr(experiments, arguments.name.replace("-", "_"))(rng=arguments.seed)
    write_atomically(picture, report.picture.png)
    print(report)
    print(f"The picture is in {picture}")


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 10**9:
        raise argparse.ArgumentTypeError(f"must be a whole number above 0, not {text!r}")
    return int(text)


def _add_mark(commands: Any) -> None:
    mark = commands.add_parser(
        "mark", help="run and mark a class's notebooks", description=f"Without --key: {_PUBLIC}"
    )
    mark.add_argument("path", type=_path, help="a folder or a zip: a folder or a file a student")
    mark.add_argument(
        "--csv", type=_path, required=True, metavar="FILE", help="the marks; pages go beside it"
    )
    mark.add_argument(
        "--chapter", action="append", default=[], help="mark only this one; may be repeated"
    )
    mark.add_argument(
        "--gradebook", type=_path, metavar="FILE", help="Moodle's worksheet or Canvas's gradebook"
    )
    mark.add_argument("--key", type=_path, metavar="FOLDER", help="the key of a sheet to mark")
    mark.add_argument("--assignment", metavar="NAME", help="the column of Canvas's gradebook")
    mark.add_argument(
        "--unconfined", action="store_true", help="run the hand-ins with your own rights"
    )
    for flag, default, unit, words in [
        ("--time-limit", 30, "SECONDS", "for one cell or check (default: 30)"),
        ("--memory-limit", 2000, "MB", "for one notebook (default: 2000)"),
        ("--jobs", None, "N", "notebooks at once (default: one for each core)"),
    ]:
        mark.add_argument(flag, type=_positive, default=default, metavar=unit, help=words)
    mark.set_defaults(run=_mark)


def _add_sheet(commands: Any) -> None:
    sheet = commands.add_parser("sheet", help="set homework or an examination, in many versions")
    sheet.add_argument("sheet", type=_path, metavar="SHEET.toml", help="the questions and points")
    sheet.add_argument("folder", type=_path, help="a new folder, or this sheet's own")
    who = sheet.add_mutually_exclusive_group()
    who.add_argument("--roster", type=_path, metavar="FILE.csv", help="one version for each row")
    who.add_argument("--versions", type=_positive, default=1, metavar="N", help="default: 1")
    sheet.add_argument("--paper", action="store_true", help="also print each version, as a PDF")
    sheet.add_argument("--quiz", action="store_true", help="also write questions for Moodle")
    sheet.set_defaults(run=_sheet)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mcbook", description="An interactive course on Monte Carlo methods."
    )
    parser.add_argument("--version", action="version", version=f"mcbook {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser("lab", help="make or refresh your working copy, and open JupyterLab")
    lab.set_defaults(run=_lab)

    update = commands.add_parser("update", help="bring the present edition into your notebooks")
    update.add_argument("--dry-run", action="store_true", help="only say what would change")
    update.set_defaults(run=_update)

    progress = commands.add_parser("progress", help="show what you have solved, and what is next")
    progress.set_defaults(run=_progress)

    for command in (lab, update, progress):
        command.add_argument(
            "folder",
            nargs="?",
            type=_path,
            default=working_copy.default_folder(),
            help="where your notebooks are kept (default: ~/monte-carlo-course)",
        )

    init = commands.add_parser("init", help="make or refresh a working copy, and start no server")
    init.add_argument("folder", type=_path, help="where your notebooks are kept")
    init.set_defaults(run=_init)

    slides = commands.add_parser("slides", help="present a chapter, with its sliders live")
    slides.add_argument("chapter", help="a chapter's number or name, or the path of a notebook")
    slides.set_defaults(run=_slides)

    for server in (lab, slides):
        server.add_argument("--no-browser", action="store_true", help="only print the address")
        server.add_argument("--port", type=int, help="default: 8888, or the next one that is free")

    export = commands.add_parser("export", help="write the course as a site that needs no Python")
    export.add_argument("folder", type=_path, help="a new folder, or one that export has made")
    export.set_defaults(run=_export)

    book = commands.add_parser("print", help="write the book, or some chapters, as a PDF file")
    book.add_argument("file", type=_path, metavar="FILE.pdf", help="it is overwritten")
    what = book.add_mutually_exclusive_group()
    what.add_argument("--chapter", action="append", help="print only this one; may be repeated")
    what.add_argument(
        "--tutorial",
        type=_positive,
        metavar="WEEK",
        help="a tutorial sheet, and its solutions apart",
    )
    book.add_argument("--no-solutions", action="store_true", help="leave the solutions out")
    book.add_argument("--no-hints", action="store_true", help="leave the hints out")
    book.set_defaults(run=_print)

    for command in (lab, init, export, book):
        command.add_argument(
            "--course", type=_path, metavar="FILE.toml", help="your title, and your chapters"
        )

    listing = commands.add_parser("exercises", help="list the exercises, with kinds and minutes")
    listing.add_argument("--chapter", action="append", default=[], help="may be repeated")
    listing.add_argument("--csv", type=_path, metavar="FILE", help="write them as a spreadsheet")
    listing.set_defaults(run=_exercises)

    _add_sheet(commands)
    _add_mark(commands)

    experiment = commands.add_parser("experiment", help="set perfect samplers beside a plain chain")
    experiment.add_argument("name", choices=["frequencies", "running-times", "magnetization"])
    experiment.add_argument("--picture", type=_path, help="the PNG file (default: NAME.png)")
    experiment.add_argument("--seed", type=int, default=0, help="default: 0")
    experiment.set_defaults(run=_experiment)

    build = commands.add_parser("build", help="for authors: turn course/ into notebooks/")
    build.add_argument("chapters", nargs="*", help="numbers or names (default: all)")
    mode = build.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="only fail if notebooks/ is behind")
    mode.add_argument("--force", action="store_true", help="run chapters that are up to date too")
    build.add_argument(
        "--keep-revisions", action="store_true", help="accept changed answers under one revision"
    )
    build.set_defaults(run=_build)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows has no Greek letters, and no stream has a file name's broken bytes.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # jsonschema does without this optional package, which takes nearly two seconds to import and
    # checks a format (IRIs) that none of Jupyter's schemas has.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
    except CourseError as error:
        print(f"mcbook: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # As when the output is piped to `head`.
        return 0
    except OSError as error:
        problem = f"{error}; name a folder that you can write to"
        if isinstance(error, PermissionError) and error.filename2:  # Windows locks an open file.
            problem = f"cannot replace {error.filename2}; close it in Excel, or wherever it is open"
        print(f"mcbook: {problem}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
