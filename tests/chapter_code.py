"""The functions that a chapter writes out, for tests of the chapter's own code."""

import ast

from mcbook.book import chapters
from mcbook.book.files import read_notebook


def definitions(chapter):
    """What the chapter imports and defines, without running anything else in it."""
    names = {}
    for cell in read_notebook(chapters.find(chapter, chapters.shipped_notebooks())).cells:
        if cell.cell_type == "code" and "exercises.check" not in cell.source:
            kinds = ast.FunctionDef, ast.Import, ast.ImportFrom
            kept = [node for node in ast.parse(cell.source).body if isinstance(node, kinds)]
            exec(compile(ast.Module(kept, []), chapter, "exec"), names)
    return names
