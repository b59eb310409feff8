import numpy as np
import pytest
from laws import averages_to, has_frequencies
from PIL import Image

from mcbook import cli, experiments, ising, markov
from mcbook._support.running import Progress
from mcbook.ising import Ising, comparisons


def law_of(side, ratio):
    return ising.enumerate_states(Ising.grid(side, side, coupling=ratio)).probabilities


def test_the_noise_floor():
    floors = [markov.noise_floor(law_of(3, ratio), 2_000_000) for ratio in (0.1, 0.3)]
    assert np.round(floors, 4).tolist() == [0.0063, 0.0055]
    law = law_of(3, 0.3)
    counts = np.random.default_rng(0).multinomial(300, law, 5000)
    distances = np.abs(counts / 300 - law).sum(axis=1) / 2
    assert averages_to(distances, markov.noise_floor(law, 300))


def test_two_exact_samples_of_four_by_four_are_far_apart():
    spins = ising.perfect_sample(Ising.grid(4, 4, coupling=0.1), 200_000, rng=0).samples
    halves = ising.state_numbers(spins).reshape(2, -1)
    first, second = (np.bincount(half, minlength=2**16) / len(half) for half in halves)
    assert markov.total_variation(first, second) == pytest.approx(0.42, abs=0.01)


def test_the_plain_chains_have_the_law_of_their_matrix_power():
    model, law, rng = Ising.grid(3, 3, coupling=0.3), law_of(3, 0.3), np.random.default_rng(0)
    states, length = comparisons.four_samplers(
        model, 100_000, ising.state_numbers, Progress(None, ""), rng
    )
    matrix = markov.gibbs_chain(law.reshape([2] * 9), scan="random").matrix
    past, fill, plain, short = states.values()
    assert has_frequencies(past, law)
    assert has_frequencies(fill, law)
    assert not has_frequencies(plain, law)
    assert has_frequencies(plain, np.linalg.matrix_power(matrix, length)[0])
    assert has_frequencies(short, np.linalg.matrix_power(matrix, round(length / 8))[0])


@pytest.mark.parametrize("name", experiments.SAMPLERS)
def test_one_sampler_can_be_run_alone(name):
    model = Ising.grid(3, 3, coupling=0.3)
    states = experiments.sampled_states(model, 100_000, samplers=[name], rng=0)
    assert list(states) == [name]
    assert has_frequencies(states[name], law_of(3, 0.3)) == (name in comparisons.PERFECT)


def test_running_times_are_mean_updates():
    table = experiments.running_times([3, 1], 4000, rng=0).table
    assert table["n"].tolist() == [1, 3]
    accepting = np.array([0, 0, 0, 0, 0.00615, 0.16287, 0.64579, 0.95727, 1])
    reached = np.cumprod(np.r_[1, 1 - accepting[:-1]])
    assert abs(table["Fill"][1] - reached @ 2 ** np.arange(1, 10)) < 4 * table["± Fill"][1]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: experiments.frequencies(0), "samples must be a whole number"),
        (lambda: experiments.frequencies(1e12), "too large"),
        (lambda: experiments.magnetization([]), "sides is empty"),
        (lambda: experiments.running_times([2.5]), "each of sides"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_command_prints_the_table_and_overwrites_only_when_told(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(experiments.running_times, "__defaults__", ([1, 2], 10))
    assert cli.main(["experiment", "running-times"]) == 0
    assert "Propp–Wilson" in capsys.readouterr().out
    with Image.open("running-times.png") as picture:
        assert picture.width > 900
    assert cli.main(["experiment", "running-times"]) == 1
    assert "running-times.png exists" in capsys.readouterr().err
    assert cli.main(["experiment", "running-times", "--picture", "nowhere/x.png"]) == 1
    assert cli.main(["experiment", "running-times", "--picture", "running-times.png"]) == 0
