"""The public interface as lines of text: names, signatures, commands, explorers and exercises."""

import inspect
import re
from pathlib import Path

import mcbook
from mcbook import cli

SUBJECTS = [name for name in mcbook.__all__ if name.islower()]


def _is_builtin(kind, member):
    return any(issubclass(kind, base) and hasattr(base, member) for base in (dict, tuple))


def _inside(prefix, module):
    for name in module.__all__:
        path, value = f"{prefix}.{name}", getattr(module, name)
        yield path, value
        if inspect.ismodule(value):
            yield from _inside(path, value)
        elif inspect.isclass(value) and value.__module__.startswith("mcbook"):
            for member in sorted({*dir(value), *getattr(value, "__annotations__", {})}):
                if not member.startswith("_") and not (
                    hasattr(Exception, member) or _is_builtin(value, member)
                ):
                    yield f"{path}.{member}", getattr(value, member, None)


def objects():
    """Every public object, by its name without the leading ``mcbook.``."""
    return {
        path: value
        for subject in SUBJECTS
        for path, value in _inside(subject, getattr(mcbook, subject))
    }


def signature(function):
    given = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in given]))


def library():
    for path, value in objects().items():
        own = inspect.isclass(value) and value.__module__.startswith("mcbook")
        is_called = own or inspect.isfunction(value) or inspect.ismethod(value)
        yield path + (signature(value) if is_called else "")
    for command, parser in cli._parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions[1:]:
            yield f"mcbook {command} {' '.join(action.option_strings) or action.dest.upper()}"
            yield from (f"mcbook {command} {choice}" for choice in action.choices or [])


def words_shown():
    """The words in the code that the docs, the chapters and their exercises show."""
    root = Path(__file__).parents[2]
    patterns = "README.md", "docs/*.md", "course/*/chapter.md"
    texts = [path.read_text("utf-8") for pattern in patterns for path in root.glob(pattern)]
    texts += [f"```{path.read_text('utf-8')}```" for path in root.glob("course/sheets/*.py")]
    for each in mcbook.exercises.catalog().values():
        texts += [each.statement, *each.hints, each.solution()]
    return code_words(texts)


def code_words(texts):
    code = (it for text in texts for it in re.findall(r"(?s)```.*?```|`[^`\n]+`", text))
    # An option, a word of a command or an import, an attribute, a call, or a name by itself.
    used = r"--[\w-]+|(?:mcbook|import) [\w ,-]+|(?<=[.`])[\w-]+|(?<=\.)\w+|\w+(?=\()"
    found = (it for each in code for it in re.findall(used, each))
    return {word for each in found for word in re.findall(r"[\w-]+", each)}


def is_shown(line, words):
    """Whether a line of the interface has a name among those words."""
    if line.startswith(("exercise ", "explorer ")):
        return True
    if line.startswith("mcbook "):
        return line.split()[-1] in words or line.split()[-1].isupper()
    return line.partition("(")[0].split(".")[-1] in words


def course():
    yield from (f"explorer {name}" for name in mcbook.explorers.catalog())
    for name, exercise in mcbook.exercises.catalog().items():
        is_function = callable(exercise.reference)
        yield f"exercise {name}{signature(exercise.reference) if is_function else ''}"
