"""The milestones of chapter 24 on spanning trees."""

import itertools
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Fault,
    Trial,
    computation,
    finite_law,
    number_question,
    numbers,
    repeat,
    simulation,
)

Graph = Sequence[Sequence[int]]


def erased(walk: Sequence[int]) -> list[int]:
    path: list[int] = []
    for x in walk:
        path = path[: path.index(x) + 1] if x in path else [*path, x]
    return path


def _cut_too_far(walk: Sequence[int]) -> list[int]:
    path: list[int] = []
    for x in walk:
        path = path[: path.index(x)] if x in path else [*path, x]
    return path


erasing = computation(
    erased,
    title="Erasing loops",
    minutes=15,
    statement="""
    The list `walk` has the vertices that a walk visits, in order. Return what is left when each
    loop is erased as soon as it closes.
    """,
    cases={
        str(walk): (walk,)
        for walk in (
            [1, 2, 3],
            [1, 2, 3, 2, 4],
            [5, 1, 2, 5, 3, 2, 0],
            [4, 1, 2, 1, 3, 4, 6, 7, 6, 0],
            [1, 2, 3, 1, 4, 3, 5],
        )
    },
    right="What is left leaves each of its vertices as the walk did for the last time.",
    slips={
        "erases from the end": (
            lambda walk: erased(walk[::-1])[::-1],
            "You erase the loops from the end of the walk. Erase each as soon as it closes.",
        ),
        "erases the vertex where the loop closes": (
            _cut_too_far,
            "The vertex at which a loop closes stays in the path, once. The walk goes on from it.",
        ),
        "only drops the repeats": (
            lambda walk: list(dict.fromkeys(walk)),
            "You drop a vertex that comes again, but keep the rest of its loop. The whole loop "
            "must go.",
        ),
    },
    hints=["Keep the path so far. If the next vertex is in it, cut the path back to there."],
    explanation="""
    Build the path one vertex at a time. If the new vertex is already on it, a loop has closed: cut
    the path back to that vertex. Otherwise append the vertex.

    For a long walk it is quicker to note only the last exit from each vertex, and then to follow
    those from the start.
    """,
)


def uniform_tree(neighbours: Graph, rng: Generator) -> list[int]:
    arrows = {0: 0}
    for start in range(len(neighbours)):
        walk = [start]
        while walk[-1] not in arrows:
            choices = neighbours[walk[-1]]
            walk.append(choices[int(rng.random() * len(choices))])
        path = erased(walk)
        arrows |= {path[k]: path[k + 1] for k in range(len(path) - 1)}
    return [arrows[x] for x in range(len(neighbours))]


def _grown(slip: str, neighbours: Graph, rng: Generator) -> list[int]:
    """From the root, by the lightest edge under fixed weights, or by the latest vertex's edges."""
    weights, arrows = rng.random((len(neighbours),) * 2).tolist(), {0: 0}
    while len(arrows) < len(neighbours):
        depth = {x: -k * (slip == "deep") for k, x in enumerate(arrows)}
        edges = [
            (depth[x], weights[min(x, y)][max(x, y)], x, y)
            for x in arrows
            for y in neighbours[x]
            if y not in arrows
        ]
        *_, x, y = min(edges)
        arrows[y] = x
    return [arrows[x] for x in range(len(neighbours))]


def _restarted(neighbours: Graph, rng: Generator) -> list[int]:
    arrows = {0: 0}
    for start in range(len(neighbours)):
        walk = [start]
        while walk[-1] not in arrows:
            choices = neighbours[walk[-1]]
            step = choices[int(rng.random() * len(choices))]
            walk = [start] if step in walk else [*walk, step]
        arrows |= dict(itertools.pairwise(walk))
    return [arrows[x] for x in range(len(neighbours))]


def _total_depth(arrows: Sequence[int]) -> int:
    """The sum of the vertices' distances from the root, or 0 if the arrows have a cycle."""
    total, places = 0, list(range(len(arrows)))
    for _ in arrows:
        total, places = total + sum(map(bool, places)), [arrows[x] for x in places]
    return 0 if any(places) else total


def _arrows(answer: Any, neighbours: Graph, rng: Generator) -> list[int]:
    given = [list(each) for each in neighbours]
    arrows: list[int] = numbers(answer(given, rng), (len(neighbours),)).astype(int).tolist()
    if arrows[0] or any(y not in neighbours[x] for x, y in enumerate(arrows) if x):
        raise Fault(
            f"For the graph {given} you gave {arrows}. Entry 0 must be 0, and every other a "
            f"neighbour of its vertex."
        )
    ends = arrows
    for _ in range(4):
        ends = [ends[x] for x in ends]
    if any(ends):
        raise Fault(
            f"For the graph {given} you gave {arrows}, whose arrows have a cycle. Are all the "
            f"loops erased?"
        )
    return arrows


@cache
def _trials() -> list[Trial]:
    # Two hubs, which are joined directly and by eight paths of two edges.
    book, square = (
        [[*range(1, 10)], [0, *range(2, 10)], *[[0, 1]] * 8],
        [[1, 2, 3], [0, 2], [0, 1, 3], [0, 2]],
    )
    ways = [
        [0, 0, 0, 0],
        [0, 0, 0, 2],
        [0, 2, 0, 0],
        [0, 2, 0, 2],
        [0, 0, 1, 0],
        [0, 0, 1, 2],
        [0, 0, 3, 0],
        [0, 2, 3, 0],
    ]

    # A walk's loops are too short to matter on those two. On the 3 × 3 grid they are not.
    grid = [
        [y for y in range(9) if abs(x // 3 - y // 3) + abs(x % 3 - y % 3) == 1] for x in range(9)
    ]
    depths = [_total_depth((0, *arrows)) for arrows in itertools.product(*grid[1:])]

    def of(graph: Graph, number: Any) -> Any:
        return lambda answer, rng: repeat(
            2500, lambda rng: number(_arrows(answer, graph, rng)), rng
        )

    return [
        Trial(
            "the number of direct edges (0 or 1) between two hubs that also have eight detours",
            of(book, lambda arrows: int(arrows[1] == 0)),
            finite_law([4, 1]),
            "direct edges",
        ),
        Trial(
            "which of the 8 trees of a square with a diagonal it is",
            of(square, ways.index),
            finite_law([1] * 8),
            "tree",
        ),
        Trial(
            "the sum of the distances to the root, in a tree of the 3 × 3 grid",
            of(grid, _total_depth),
            finite_law(np.bincount([depth for depth in depths if depth])),
            "sum of the distances",
        ),
    ]


tree = simulation(
    uniform_tree,
    title="A uniform tree",
    minutes=30,
    statement="""
    In a connected graph, `neighbours[v]` lists the neighbours of the vertex `v`. With your
    `erased`, write Wilson's algorithm, with the root 0. Return a list that has each vertex's arrow:
    its neighbour on the way to the root. For the root itself, put 0.
    """,
    needs=["tilings-erase"],
    revision=2,
    trials=_trials,
    right="Every tree is equally likely, and no walk was wasted on a finished part.",
    slips={
        "takes the minimum spanning tree": (
            partial(_grown, "light"),
            "Your trees favour short cuts, as a minimum spanning tree under random weights does. "
            "Each branch must be a loop-erased walk.",
        ),
        "searches depth first": (
            partial(_grown, "deep"),
            "Your walks seem never to step back onto themselves, as in a depth-first search. Let "
            "them, and erase the loop.",
        ),
        "starts again at a loop": (
            _restarted,
            "Your branches are too short, as they are if a walk starts again when it meets itself. "
            "Erase only the loop, and go on from where it closed.",
        ),
    },
    hints=["Keep a dictionary of the arrows so far. A walk ends at the first vertex that has one."],
    explanation="""
    Begin with the root alone. From each vertex in turn, walk at random until the tree is reached.
    Erase the walk's loops, and add what is left to the tree, with an arrow from each of its
    vertices to the next.

    The mean number of steps is the mean time to go from a stationary start to the root and back,
    which can be far less than the time to visit every vertex.
    """,
)


def _mean_leaves(side: int) -> float:
    """A vertex is a leaf in as many trees as its degree times the trees of the other vertices."""
    line = np.eye(side, k=1) + np.eye(side, k=-1)
    edges = np.kron(line, np.eye(side)) + np.kron(np.eye(side), line)

    def trees(matrix: Any) -> float:
        return float(np.linalg.det((np.diag(matrix.sum(axis=1)) - matrix)[1:, 1:]))

    rests = [trees(np.delete(np.delete(edges, x, 0), x, 1)) for x in range(side**2)]
    return float(edges.sum(axis=1) @ rests / trees(edges))


_LEAVES = _mean_leaves(8)
leaves = number_question(
    _LEAVES,
    title="Dead ends",
    minutes=20,
    statement=r"""
    A *leaf* is a vertex with only one edge of the tree. How many leaves has a uniform spanning tree
    of the $8 \times 8$ grid, on average? Use your `uniform_tree`, and give it to within 0.08.
    """,
    variable="leaves",
    revision=2,
    within=0.08,
    needs=["tilings-tree"],
    right="About three rooms in ten are dead ends.",
    slips={
        "gives the proportion": (
            _LEAVES / 64,
            "That is the proportion of the vertices. How many of the 64 is it?",
        ),
        "never counts the root": (
            _LEAVES - 0.604,
            "You seem never to count the root. It is a leaf too, if only one arrow points to it.",
        ),
    },
    hints=[
        "A vertex has its own arrow, unless it is the root, and those that point to it. One tree "
        "has a spread of about 2, so take 10,000."
    ],
    explanation="""
    Each vertex but the root has one edge for its own arrow, and one for each arrow that points to
    it. Count the vertices with one edge in all, and average over many independent trees. The
    chapter's function `grid` returns the lists of neighbours of a square grid with the given side.

    ```python
    own, counts, neighbours = np.random.default_rng(1), [], grid(8)
    for _ in range(10_000):
        arrows = uniform_tree(neighbours, own)
        degrees = np.bincount([*arrows[1:], *range(1, 64)])
        counts.append(np.sum(degrees == 1))
    leaves = np.mean(counts)
    print(leaves, np.std(counts) / np.sqrt(10_000))
    ```

    Kirchhoff's theorem counts spanning trees by a determinant, and so gives an exact check. The
    trees in which $x$ is a leaf are those of the grid without $x$, each with one of the edges of
    $x$ added.
    """,
)
