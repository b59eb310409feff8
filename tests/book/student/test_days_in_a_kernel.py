"""A student's days, drawn from a seed and played in a real kernel.

The rule: nothing that is run on the student's behalf rebinds or changes what the student has bound.
The test keeps its own account of those names, with Python's symbol tables.
"""

import ast
import json
import symtable

import classroom
import numpy as np
import pytest
import releases
from jupyter_client.manager import start_new_kernel

from mcbook.book import chapters, history
from mcbook.book.files import read_json
from mcbook.book.layout import text_of
from mcbook.book.student import updating

SERVE = '__import__("importlib").import_module("mcbook.book.student.kernel")'
#: The identity and the contents of some names' values. No name is bound to find them.
STATE = (
    "{{name: (id(it), '' if callable(it) or type(it) is type(__builtin__) else "
    "__import__('hashlib').sha256(__import__('cloudpickle').dumps(it)).hexdigest()) "
    "for name, it in get_ipython().user_ns.items() if name in {names}}}"
)
VALUES = ["2.25", "[1, 2, 3]", "lambda: 'mine'", "__import__('numpy').random.default_rng(5)"]


def bound_by(source):
    table = symtable.symtable(source, "cell", "exec")
    loops = (it for it in ast.walk(ast.parse(source)) if isinstance(it, ast.comprehension))
    inner = {it.id for loop in loops for it in ast.walk(loop.target) if isinstance(it, ast.Name)}
    found = {it.get_name() for it in table.get_symbols() if it.is_assigned() or it.is_imported()}
    return found - inner - {"_"}


class Student:
    def __init__(self, path, seed, client):
        self.path, self.rng, self.client = path, np.random.default_rng(seed), client
        self.notebook, self.own, self.story = read_json(path), set(), []
        editions = history.editions(chapters.find(path.stem, chapters.shipped_notebooks()))
        self.course = {(it["id"], it["source"]) for cells in editions.values() for it in cells}

    def ask(self, code="", silent=True, **expressions):
        options = {"silent": silent, "user_expressions": expressions, "stop_on_error": False}
        reply = self.client.execute_interactive(code, output_hook=lambda _: None, **options)
        return reply["content"]

    def state(self):
        found = self.ask(state=f"repr({STATE.format(names=sorted(self.own))})")
        return ast.literal_eval(
            ast.literal_eval(found["user_expressions"]["state"]["data"]["text/plain"])
        )

    def pick(self, items):
        return items[self.rng.integers(len(items))]

    def is_the_courses(self, cell):
        return (cell.get("id"), text_of(cell)) in self.course

    def code(self, test=lambda _: True):
        cells = (it for it in self.notebook["cells"] if it["cell_type"] == "code")
        return [it for it in cells if "explorers." not in text_of(it) and test(it)]

    def definitions(self):
        return self.code(lambda it: self.is_the_courses(it) and "exercises." not in text_of(it))

    def a_name(self):
        return self.pick(
            sorted({name for it in self.definitions() for name in bound_by(text_of(it))})
        )

    def write(self, source, place=None):
        cell = classroom.code(source) | {"id": f"own-{len(self.story)}"}
        cells = self.notebook["cells"]
        cells.insert(self.rng.integers(2, len(cells)) if place is None else place, cell)
        return cell

    def run(self, cell):
        """Returns the kernel's reply, and the names of which the student is told."""
        source, place = text_of(cell), [id(it) for it in self.notebook["cells"]].index(id(cell))
        self.story.append(f"{place}: {source[:70]!r}")
        cells = [
            {key: it[key] for key in ("id", "cell_type", "source")} for it in self.notebook["cells"]
        ]
        request = {"density": 1, "place": place, "notebook": self.notebook | {"cells": cells}}
        before = self.state()
        assert self.ask(f"{SERVE}.serve({json.dumps(request)!r})")["status"] == "ok"
        assert self.state() == before, "\n".join(self.story)
        told = self.ask(it=f"{SERVE}.reply()")["user_expressions"]["it"].get("data", {})
        reply = self.ask(source, silent=False)
        if not self.is_the_courses(cell):
            self.own |= bound_by(source) & self.names() if reply["status"] == "ok" else set()
        else:
            after = self.state()
            self.own -= {it for it in bound_by(source) if before.get(it) != after.get(it)}
        return reply, {it["name"] for it in told.get("application/json", {}).get("differences", [])}

    def names(self):
        listed = self.ask(it="' '.join(get_ipython().user_ns)")["user_expressions"]["it"]
        return set(listed["data"]["text/plain"].strip("'").split())

    def shadow(self):
        """Bind one of the course's names near the top, and use it at the bottom."""
        name, last = self.a_name(), len(self.notebook["cells"])
        self.run(self.write(f"{name} = {self.pick(VALUES)}", 1))
        reply, told = self.run(self.write(f"{name};", last + 1))
        assert (reply["status"], name in told) == ("ok", True), "\n".join(self.story)

    def keep_and_change(self):
        """Keep a second name for a value of the course's, or change a list in place."""
        name = self.a_name()
        self.run(self.write(f"kept_{name} = {name}"))
        reply, _ = self.run(self.write(f"{name}.append({name}[0])"))
        self.own |= {name} if reply["status"] == "ok" else set()

    def edit(self):
        cell = self.pick(self.definitions()[1:] or self.definitions())
        cell["source"] = f"{text_of(cell)}\nedited = {len(self.story)}"
        if self.rng.random() < 0.7:
            self.run(cell)

    def copy(self):
        self.run(self.write(text_of(self.pick(self.definitions()))))

    def any_cell(self):
        self.run(self.pick(self.code()))

    def update(self):
        classroom.save(self.path, self.notebook)
        updating.update(
            self.path.parent, [chapters.find(self.path.stem, chapters.shipped_notebooks())]
        )
        self.notebook = read_json(self.path)
        self.story.append("update")


@pytest.mark.parametrize(
    ("release", "chapter", "function", "call"),
    [
        ("0.3.0", "24-tilings-and-trees", "by_popping", "len(f([[1], [0]], random)) == 1"),
        ("0.1.0", "01-random-numbers", "chi_square_test", "f(random.random(99), 4) > 0"),
    ],
)
def test_nothing_that_is_run_unseen_touches_the_students_names(
    tmp_path, release, chapter, function, call
):
    manager, client = start_new_kernel(cwd=str(tmp_path))
    try:
        for seed in range(2):
            path = classroom.save(
                tmp_path / f"{chapter}.ipynb", releases.notebook(release, chapter)
            )
            student = Student(path, seed, client)
            steps = [student.shadow, student.keep_and_change, student.edit, student.copy]
            for step in range(24):
                student.pick([*steps, student.any_cell, student.any_cell])()
                if step == 12:
                    student.update()
            assert len(student.own) >= 5
            # Whatever is shadowed by now, a fresh loan of a course's function works.
            student.ask(f"globals().pop({function!r}, None)", silent=False)
            student.own.discard(function)
            check = f"f, random = {function}, __import__('numpy').random\nassert {call}"
            last = len(student.notebook["cells"])
            assert student.run(student.write(check, last))[0]["status"] == "ok"
            manager.restart_kernel(now=True)
            client.wait_for_ready()
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
