"""Automation arrives on its sample."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import files
from support.files import assert_close, lanes, silence, step
from support.plugins import clap, vst3

FRAMES = 4800
SAMPLES = np.arange(FRAMES)
RAMP_HOLD_JUMP = [(100, 0.0), (1100, 1.0), (2001, 1.0), (2001, 0.25), (3000, 0.25), (4500, 0.75)]


def ramp_hold_jump():
    return lanes(*(f"{at}smp,Value,{value}" for at, value in RAMP_HOLD_JUMP))


def expected_ramp_hold_jump():
    return np.interp(SAMPLES, [100, 1100, 2000, 2001, 3000, 4500], [value for _, value in RAMP_HOLD_JUMP])


def heard(trimpot, plugin, automation, *options):
    return trimpot.render(plugin, "--automate", automation, "-i", silence(FRAMES), *options).audio


@pytest.mark.parametrize(
    ("plugin", "options"),
    [
        (vst3("Values"), []),
        (vst3("Values"), ["--no-split"]),
        (vst3("Values"), ["--no-split", "--block", 1]),
        (vst3("Values"), ["--no-split", "--block", 2001]),
        (vst3("Single"), []),
        (clap("Values"), ["--resolution", 1]),
        (clap("Values"), ["--resolution", 1, "--no-split"]),
    ],
    ids=["vst3", "vst3-whole", "vst3-tiny", "vst3-jump-starts-block", "vst3-single", "clap", "clap-whole"],
)
def test_ramp_hold_and_jump_arrive_at_every_sample(trimpot, plugin, options):
    assert_close(heard(trimpot, plugin, ramp_hold_jump(), *options)[:, 0], expected_ramp_hold_jump())


def test_block_size_does_not_change_the_file(trimpot, probe):
    outputs = set()
    for block in (64, 500, 4096):
        audio = heard(trimpot, probe("Last Value"), ramp_hold_jump(), "--block", block)
        outputs.add(Path("out.wav").read_bytes())
    assert len(outputs) == 1
    assert_close(audio[1990:2010, 0], step(20, 11, 1, 0.25))
    assert_close(audio[:, 0], expected_ramp_hold_jump(), 32 / 1000)


def test_clap_gets_the_value_of_each_grid_cells_first_sample(trimpot):
    audio = heard(trimpot, clap("Values"), lanes("0,Value,0", "4800smp,Value,1"), "--resolution", 48, "--block", 500)
    assert_close(audio[:, 0], SAMPLES // 48 * 48 / 4800)


def test_blocks_are_cut_only_while_a_value_moves(trimpot, probe):
    automation = lanes("1000smp,Value,0", "1100smp,Value,1")
    trace = trimpot.render(probe("Values"), "--automate", automation, "-i", silence(FRAMES), trace=True).trace
    blocks = trace.of("process", playing=1).fields("at", "frames")
    assert [at for at, _ in blocks if 1000 <= at <= 1100] == [1000, 1024, 1056, 1088, 1100]
    assert len(blocks) <= FRAMES // 512 + 7
    assert max(frames for _, frames in blocks) == 512


def test_no_split_sends_whole_blocks(trimpot, probe):
    options = ["--automate", ramp_hold_jump(), "-i", silence(FRAMES), "--no-split", "--block", 600]
    trace = trimpot.render(probe("Values"), *options, trace=True).trace
    assert trace.of("process", playing=1).fields("frames") == [600] * 8


def test_vst3_queues_are_minimal(trimpot):
    automation = lanes("999smp,Value,0", "3999smp,Value,0.75", "4500smp,Value,0.25,step", "0,Level,-60 dB")
    options = ["--automate", automation, "-i", silence(8000), "--no-split", "--block", 1000]
    points = trimpot.render(vst3("Values"), *options, trace=True).trace.of("value", playing=1)
    assert_close(
        points.of("value", id=10).fields("at", "value"),
        [(998, 0), (999, 0), (1999, 0.25), (2999, 0.5), (3999, 0.75), (4499, 0.75), (4500, 0.25)],
    )
    assert len(points.of("value", id=20)) <= 1
    assert set(points.fields("id")) <= {10, 20}


def test_clap_gets_no_events_while_a_value_holds(trimpot):
    options = ["--automate", lanes("700smp,Value,0.5", "3000smp,Value,1,step"), "-i", silence(FRAMES)]
    events = trimpot.render(clap("Values"), *options, trace=True).trace.of("value", playing=1)
    assert events.fields("at", "id", "value") == [(700, 10, 0.5), (3000, 10, 1)]


X = np.clip((SAMPLES - 400) / 4000, 0, 1)
CURVES = {
    "linear": X,
    "step": np.floor(X),
    "smooth": (1 - np.cos(np.pi * X)) / 2,
    "even": np.log((20 + X * 19980) / 20) / np.log(1000),
    "exp": X,
}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize(
    ("plugin", "options"),
    [(vst3("Values"), []), (vst3("Values"), ["--no-split"]), (clap("Values"), ["--resolution", 1])],
    ids=["vst3", "vst3-whole", "clap"],
)
def test_curves_follow_their_shape(trimpot, plugin, options, curve):
    automation = lanes("400smp,Cutoff,20 Hz", f"4400smp,Cutoff,20 kHz,{curve}")
    assert_close(heard(trimpot, plugin, automation, *options)[:, 3], CURVES[curve], 1e-4)


def test_exp_bends_a_parameter_that_is_linear_in_its_unit(trimpot):
    audio = heard(trimpot, vst3("Values"), lanes("0,Value,0.01", "4800smp,Value,1,exp"))
    assert_close(audio[:, 0], 0.01 * 100 ** (SAMPLES / 4800), 1e-4)


def test_stepped_parameters_always_step(trimpot, probe):
    audio = heard(trimpot, probe("Values"), lanes("0,Mode,Sine", "1001smp,Mode,Square,linear", "2002smp,Mode,saw"))
    assert_close(audio[:, 2], step(FRAMES, 1001) - step(FRAMES, 2002) / 2)


def test_a_lane_keeps_the_starting_value_before_it_and_holds_after_it(trimpot, probe):
    options = ["--set", "Value=0.3", "--automate", lanes("1000smp,Value,0.8"), "-i", silence(FRAMES)]
    assert_close(trimpot.render(probe("Values"), *options).audio[:, 0], step(FRAMES, 1000, 0.3, 0.8))


def test_every_time_unit_rounds_to_the_nearest_sample(trimpot):
    times = {"0.01": 480, "0.02s": 960, "30.01ms": 1440, "40.02 ms": 1921, "2400smp": 2400, "0.09beats": 2880}
    times["0:00.07"] = 3360
    automation = lanes(*(f"{time},Value,{(i + 1) / 10},step" for i, time in enumerate(times)))
    audio = heard(trimpot, vst3("Values"), automation, "--bpm", 90)
    assert list(np.flatnonzero(np.diff(audio[:, 0])) + 1) == list(times.values())


LAYOUTS = {
    "shuffled.csv": "time,parameter,value,curve\n.1,Value,1\n.05,level,0 dB,step\n0,Level,-20\n0,id:10,0\n",
    "long.tsv": "time\tparameter\tvalue\n0\tValue\t0\n0.1\tValue\t1\n0\tLevel\t-20\n.05\tLevel\t-20\n.05\tLevel\t0\n",
    "wide.csv": "time,Value,Level\n0,0,-20 dB\n0.05,,-20 dB\n0.05,,0 dB\n0.1,1,\n",
    "spreadsheet.csv": '\ufefftime,Value,Level\r\n0,0,"-20 dB"\r\n0.05,,-20\r\n\r\n0.05,,0\r\n0.1,1,',
    "lanes.json": json.dumps({"Value": [[0, 0], ["100ms", "norm:1"]], "Level": [[0, "-20 dB"], [0.05, 0, "step"]]}),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_file_layout_gives_the_same_lanes(trimpot, name):
    audio = heard(trimpot, vst3("Values"), files.text(name, LAYOUTS[name]))
    assert_close(audio[:, 0], SAMPLES / 4800)
    assert_close(audio[:, 1], step(FRAMES, 2400, 0.5, 0.75))


@pytest.mark.parametrize("seed", range(4))
def test_random_lanes_arrive_for_any_block_size(trimpot, probe, seed):
    random = np.random.default_rng(seed)
    times = np.sort(random.choice(np.arange(1, FRAMES), 60, replace=False))
    values, steps = random.random(60).round(3), random.random(60) < 0.4
    expected = np.full(FRAMES, values[-1])
    expected[: times[0]] = 0
    for i in range(1, 60):
        end = values[i - 1] if steps[i] else values[i]
        expected[times[i - 1] : times[i]] = np.linspace(values[i - 1], end, times[i] - times[i - 1], endpoint=False)
    rows = [f"{t}smp,Value,{v},{'step' if s else 'linear'}" for t, v, s in zip(times, values, steps, strict=True)]
    options = ["--block", random.integers(1, 900), *(["--no-split"] if seed % 2 else [])]
    options += ["--resolution", 1] if probe is clap else []
    assert_close(heard(trimpot, probe("Values"), lanes(*rows), *options)[:, 0], expected)


def test_starting_values_settle_in_a_discarded_preroll(trimpot, probe):
    result = trimpot.render(probe("Smoothed"), "--set", "Value=0.8", "-i", silence(), trace=True)
    assert_close(result.audio[:, 0], np.full(4800, 0.8))
    assert sum(result.trace.of("process", playing=0).fields("frames")) >= 9600


def test_a_lane_that_starts_at_time_zero_does_not_glide_in(trimpot, probe):
    assert_close(heard(trimpot, probe("Smoothed"), lanes("0,Value,0.8"))[:, 0], 0.8)


def test_starting_values_arrive_without_a_preroll(trimpot, probe):
    assert_close(
        trimpot.render(probe("Values"), "--set", "Value=0.8", "-i", silence(), "--preroll", 0).audio[:, 0], 0.8
    )


def test_the_vst3_controller_follows_the_automation(trimpot):
    options = ["--automate", ramp_hold_jump(), "-i", silence(FRAMES)]
    trace = trimpot.render(vst3("Values"), *options, trace=True).trace
    assert trace.of("setParamNormalized", id=10)[-1].value == 0.75


def test_every_block_has_the_transport(trimpot, probe):
    audio = trimpot.render(probe("Transport"), "-i", silence(96000), "--bpm", 150).audio
    samples = np.arange(96000)
    assert_close(audio[:, 0] * 2**20, samples)
    assert_close(audio[:, 1] * 1024, 150)
    assert_close(audio[:, 2] * 64, samples / 48000 * 2.5, 1e-5)
    assert_close(audio[[0, 76000, 78000, -1], 3] * 64, [0, 0, 4, 4])
    assert_close(audio[:, 4:] * 64, 4)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("time,parameter,value\n", "idle: the file holds no points"),
        ("time,Value\n0,\n", "idle: the file holds no points"),
        ("{}", "idle: the file holds no points"),
        ("time,Value\n60,1\n", "the first point of Value is at"),
    ],
)
def test_automation_that_moves_nothing_is_warned_of(trimpot, content, warning):
    Path("idle").write_text(content)
    assert warning in trimpot.render(vst3("Values"), "--automate", "idle", "-i", silence(FRAMES)).warnings
