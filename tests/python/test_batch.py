"""`trimpot.batch`, its helpers and its executors. tests/cli/test_batch.py has the formats."""

import json
import multiprocessing
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import trimpot
from support import files, plugins
from support.command import is_running, wait_until
from support.files import assert_close
from support.processes import descendants
from trimpot import InputError

NOISE = files.noise(4800)


def gain_jobs(gains):
    job = {"plugin": plugins.clap("Gain"), "input": files.audio(NOISE), "output": "out/{Gain}.wav", "tail": 0}
    return trimpot.grid(job, {"Gain": gains})


def records(path="jobs.manifest.jsonl"):
    return [json.loads(line) for line in Path(path).read_text().split("\n")[:-1]]


@pytest.mark.parametrize(
    "make_executor",
    [lambda: None, lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))],
    ids=["none", "threads", "processes"],
)
def test_a_batch_and_its_rerun(make_executor):
    executor, jobs = make_executor(), gain_jobs([np.float32(0.1), 9, 2])
    with pytest.warns(trimpot.RenderWarning, match="1 of 3 jobs failed.*Job 2: Gain=9"):
        first = trimpot.batch(jobs, executor=executor)
    assert [outcome.status for outcome in first] == ["done", "failed", "done"]
    assert first[0].output == Path("out/0.1.wav").absolute()
    assert float(first[0].settings[0]["Gain"]) == 0.1
    assert_close(trimpot.read(first[2].output)[0], 2 * NOISE.T)
    assert [outcome.record for outcome in first] == records()

    jobs[1]["set"]["Gain"] = 3
    assert [outcome.status for outcome in trimpot.batch(jobs, executor=executor)] == ["skipped", "done", "skipped"]
    if executor:
        executor.shutdown()


def test_the_command_and_the_module_share_a_manifest(command):
    files.text("takes.jsonl", "\n".join(map(json.dumps, gain_jobs([1, 2]))))
    assert [outcome.status for outcome in trimpot.batch("takes.jsonl", workers=1)] == ["done", "done"]
    assert command("batch", "takes.jsonl").text.startswith("0 done, 2 done before")


def test_a_job_takes_a_loaded_plugin_and_notes(capsys):
    synth, gain = trimpot.load(plugins.vst3("Late Notes")), trimpot.load(plugins.clap("Gain"), gain=0.5)
    midi = [trimpot.Note(60, 0, 0.1, 127)]
    (outcome,) = trimpot.batch([{"chain": [synth, gain], "midi": midi, "output": Path("note.wav")}], progress=True)
    assert_close(trimpot.read(outcome.output)[0], np.full((2, 4800), 0.5))
    assert "1/1" in capsys.readouterr().err
    with pytest.raises(InputError, match="job 1: a Sampled cannot"):
        trimpot.batch([{"plugin": gain, "automation": {"Gain": trimpot.Sampled([1], 1)}}])


def test_an_executor_that_fails_a_task_fails_only_that_job():
    class Flaky(ThreadPoolExecutor):
        def submit(self, function, job, *more):
            return super().submit(function, *(() if "out/1.wav" in job else (job, *more)))

    with Flaky(1) as executor, pytest.warns(trimpot.RenderWarning, match="the executor did not run this job"):
        assert [outcome.status for outcome in trimpot.batch(gain_jobs([1, 2]), executor)] == ["failed", "done"]


def test_ctrl_c_stops_a_batch_and_keeps_what_is_done(command):
    jobs = [*gain_jobs([1]), {"plugin": plugins.clap("Hang in render"), "tail": 1, "output": "stuck.wav"}]
    command.program = [sys.executable]
    script = f"import trimpot; trimpot.batch({jobs!r}, workers=1)"
    process = command.start("-c", script, trace=True)
    (failing,) = wait_until(lambda: command.trace().of("failing"))
    wait_until(records)
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in command.finish(process, -signal.SIGINT).err
    assert not is_running(int(failing.process))
    assert [record["output"] for record in records()] == ["out/1.wav"]


def test_dask_with_a_worker_killed_in_mid_run():
    from distributed import Client, LocalCluster

    # Slow takes half a second over each of these, with its output open.
    job = {"chain": [{"plugin": plugins.clap("Gain")}, {"plugin": plugins.clap("Slow")}], "tail": 0}
    job |= {"input": files.audio(NOISE), "output": "out/{index}.wav"}
    jobs = trimpot.grid(job, {(0, "Gain"): [number / 4 for number in range(1, 11)]})

    def is_writing(process):
        return any("/out/" in os.path.realpath(link) for link in Path(f"/proc/{process}/fd").iterdir())

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options) as cluster, Client(cluster) as client, ThreadPoolExecutor(1) as background:
        victim = min(client.run(os.getpid).values())
        running = background.submit(trimpot.batch, jobs, executor=client.get_executor())
        wait_until(lambda: Path("jobs.manifest.jsonl").exists() and records())
        (renderer,) = wait_until(lambda: set(filter(is_writing, descendants(victim))))
        os.kill(victim, signal.SIGKILL)
        assert [outcome.status for outcome in running.result()] == ["done"] * 10
        wait_until(lambda: not is_running(renderer))
        assert [outcome.status for outcome in trimpot.batch(jobs, executor=client)] == ["skipped"] * 10

    assert [record["output"] for record in records()] == [job["output"] for job in jobs]
    assert sorted(os.listdir("out")) == [f"{index}.wav" for index in range(10)]
    for index in range(10):
        assert_close(trimpot.read(f"out/{index}.wav")[0], NOISE.T * (index + 1) / 4)


def test_a_grid():
    job = {"plugin": "X", "set": {"Mix": 1}, "output": "{Mode}/{index:02}_{Level}.wav"}
    jobs = trimpot.grid(job, {"Mode": ["1/4", ".."], "Level": np.linspace(-6, 0, 2)})
    assert [made["output"] for made in jobs] == ["1_4/00_-6.wav", "1_4/01_0.wav", "_/02_-6.wav", "_/03_0.wav"]
    assert jobs[1]["set"] == {"Mix": 1, "Mode": "1/4", "Level": 0}
    assert job["set"] == {"Mix": 1}
    for output, message in (("a.wav", "an output of its own"), ("{Mod}.wav", "{Mod} is not one of {Mode}, {index}")):
        with pytest.raises(InputError, match=message):
            trimpot.grid({"output": output}, {"Mode": [1, 2]})


def test_a_sample_is_seeded_and_stays_in_range():
    values = {"Level": (-60, 20), "Cutoff": (20, 20000, "log"), "Mode": ["Saw", "Sine"], "Value": None}
    job = {"plugin": plugins.vst3("Values"), "tail": 0.01, "output": "{index}.wav"}
    jobs = trimpot.sample(job, values, 1000, seed=7)
    assert jobs[:5] == trimpot.sample(job, values, 5, seed=7) != trimpot.sample(job, values, 5, seed=8)
    assert jobs[0]["set"] == {"Level": -34.093, "Cutoff": 56.699, "Mode": "Sine", "Value": "norm:0.072436"}
    cutoffs = [made["set"]["Cutoff"] for made in jobs]
    assert min(cutoffs) >= 20 and max(cutoffs) <= 20000 and 500 < np.median(cutoffs) < 800
    for made, outcome in zip(jobs, trimpot.batch(jobs[:5]), strict=False):
        assert_close(trimpot.read(outcome.output)[0][1], (made["set"]["Level"] + 60) / 80)


def test_a_grid_takes_lists_of_notes():
    job = {"plugin": plugins.clap("Late Notes"), "output": "out/{midi}.wav", "tail": 0}
    jobs = trimpot.grid(job, {"midi": [[trimpot.Note(60, 0, length)] for length in (0.1, 0.2)]})
    assert [outcome.record["frames"] for outcome in trimpot.batch(jobs)] == [4800, 9600]
