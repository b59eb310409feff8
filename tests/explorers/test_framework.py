import pytest

from mcbook import explorers
from mcbook.explorers import Explorer
from mcbook.explorers.explorer import lazy_stages
from mcbook.explorers.prerendering import prerender


def stage(figure):
    return figure.add_subplot(xlim=(0, 1), ylim=(0, 1))


def level(axes, height):
    axes.plot([0, 1], [height, height])
    return {"height": f"{1 / (1 / height):.1f}"}


def make(draw=level, stage=stage, title="A level", **controls):
    controls = {"height": explorers.slider("Height", 0.0, 1.0, 0.5, 0.1), **controls}
    return Explorer(title, "A level line.", controls, stage, draw)


def page_text(explorer):
    def walk(widget):
        yield getattr(widget, "value", "")
        for child in getattr(widget, "children", ()):
            yield from walk(child)

    return "".join(value for value in walk(explorer._page) if isinstance(value, str))


def test_a_frame_leaves_nothing_behind():
    explorer = make()
    first = explorer.png
    explorer.controls["height"].value = 0.9
    assert (explorer.png != first, explorer.readout) == (True, "height: 0.9")
    explorer.controls["height"].value = 0.5
    assert explorer.png == first


def test_axes_stay_put_even_without_limits():
    def draw(axes, height):
        axes.plot([0, 100 * height], [0, 100 * height])
        return {"limits": str(axes.get_xlim())}

    explorer = make(draw, lambda figure: figure.add_subplot())
    first = explorer.readout
    explorer.controls["height"].value = 1
    assert explorer.readout == first


def test_the_stage_is_rebuilt_only_for_its_own_controls():
    built = []

    def counted(figure, kind):
        built.append(kind)
        return stage(figure)

    explorer = make(stage=counted, kind=explorers.choice("Kind", ["a", "b"]))
    for name, value in [("height", 0.2), ("kind", "b"), ("height", 0.3), ("kind", "a")]:
        explorer.controls[name].value = value
    assert built == ["a", "b"]


def test_an_unrehearsed_explorer_sets_a_stage_only_when_it_is_needed():
    built = []

    def counted(figure, kind):
        built.append(kind)
        return stage(figure)

    with lazy_stages():
        explorer = make(stage=counted, kind=explorers.choice("Kind", ["a", "b", "c"]))
    explorer.controls["kind"].value = "c"
    make(stage=counted, kind=explorers.choice("Kind", ["d", "e"]))
    assert built == ["a", "c", "d", "e"]


def test_only_the_button_changes_the_seed():
    explorer = make(lambda axes, height, seed: {"seed": str(seed)})
    explorer.controls["height"].value = 0.1
    assert explorer.readout == "seed: 0"
    explorer.new_seed()
    assert explorer.readout == "seed: 1"


def test_an_exception_is_shown_and_raised_and_then_recovered_from():
    explorer = make()
    first = explorer.png
    with pytest.raises(ZeroDivisionError):
        explorer.controls["height"].value = 0.0
    assert "ZeroDivisionError" in explorer.readout
    assert "ZeroDivisionError" in page_text(explorer)
    explorer.controls["height"].value = 0.5
    assert (explorer.png, explorer.readout) == (first, "height: 0.5")


def test_text_stays_text():
    explorer = make(lambda axes: {"<i>": "<script>"}, title="<u>")
    assert all(f"&lt;{tag}&gt;" in page_text(explorer) for tag in ("i", "script", "u"))


def test_the_output_has_a_widget_a_picture_and_the_readout():
    data, metadata = make()._repr_mimebundle_()
    assert data["text/plain"] == "A level\nheight: 0.5"
    assert data["image/png"].startswith(b"\x89PNG")
    assert "application/vnd.jupyter.widget-view+json" in data
    assert metadata["image/png"]["alt"] == "A level line."


def test_logarithmic_controls_give_the_value_that_they_show():
    explorer = make(lambda axes, n: {"n": repr(n)}, n=explorers.sample_count(10, 10**5, 10))
    explorer.controls["n"].value = 10**3.7
    assert explorer.readout == "n: 5000"


def test_mistakes_of_an_author_are_named():
    with pytest.raises(ValueError, match="asks for 'width'"):
        make(lambda axes, width: {})
    with pytest.raises(TypeError, match="must return its readout"):
        make(lambda axes: None)
    with pytest.raises(ValueError, match="did you mean 'metropolis-step-size'"):
        explorers.show("metropolis-stepsize")


def tilted(axes, height, tilt, seed):
    axes.plot([0, 1], [height, height + tilt])
    return {"at": f"{height} {tilt} {seed}"}


def prerendered_with(asked):
    controls = {
        "height": explorers.slider("Height", 0.0, 1.0, 0.5, 0.5),
        "tilt": explorers.slider("Tilt", 0, 100, 0, 1),
    }
    return prerender(Explorer("A line", "A tilted line.", controls, stage, tilted, asked=asked))


def test_a_prerendered_explorer_has_the_settings_that_are_asked_for_and_the_ways_to_them():
    prerendered = prerendered_with([{"height": [1], "tilt": [37], "seed": [2]}])
    found = set()
    for frame in prerendered.frames:
        height, tilt = (prerendered.tracks[k].values[frame.at[k]] for k in (0, 1))
        assert f"{float(height)} {tilt} {frame.at[2]}" in frame.numbers.values()
        found.add((height, tilt, frame.at[2]))
    assert found >= {(h, t, s) for h in ("0.5", "1") for t in ("0", "37") for s in (0, 2)}
    assert ("0", "37", 0) not in found


@pytest.mark.parametrize(
    ("asked", "words"),
    [({"slope": [1]}, "a name in asked"), ({"height": [0.7]}, "0.7 for 'Height', which does not")],
)
def test_a_setting_that_does_not_exist_cannot_be_asked_for(asked, words):
    with pytest.raises(ValueError, match=words):
        prerendered_with([asked])
