"""Crashes, threads, signals, pickles and closing."""

import _thread
import copy
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import trimpot
from numpy.testing import assert_array_equal
from support import files, plugins
from support.command import is_running, wait_until
from support.files import RATE, assert_close
from support.processes import children, descendants
from trimpot import InputError, PluginError

NOISE = files.noise(48000).T.astype(np.float32)
SHORT = NOISE[:, :4800]


def start_python(command, script):
    command.program = [sys.executable]
    return command.start("-c", f"import numpy, threading, trimpot\n{script}", trace=True)


@pytest.mark.parametrize(("fault", "message"), [("Crash", "crashed"), ("Exit", "ended the process"), ("Hang", "hung")])
def test_a_fault_raises_and_the_object_stays_usable(probe, fault, message):
    plugin = trimpot.load(probe(f"{fault} in render"), timeout=2 if fault == "Hang" else 60)
    with pytest.raises(PluginError, match=f"{message}.*while processing audio"):
        plugin(NOISE, RATE)
    assert_array_equal(plugin(SHORT, RATE, tail=0), SHORT)


def test_a_crash_on_load_and_in_a_stream(probe):
    with pytest.raises(PluginError, match="crashed"):
        trimpot.load(probe("Crash on load"))
    plugin = trimpot.load(probe("Crash in render"))
    with pytest.raises(PluginError, match="crashed"):
        list(plugin.stream([NOISE], RATE))
    with pytest.raises(PluginError, match="crashed"):
        plugin(NOISE, RATE, carry_on=True)
    assert_array_equal(plugin(SHORT, RATE, carry_on=True), SHORT)


def test_a_crash_on_unload_costs_the_next_call_nothing(probe):
    plugin = trimpot.load(probe("Crash on unload"))
    plugin(SHORT, RATE)
    with pytest.warns(trimpot.RenderWarning, match="crashed"):
        assert_array_equal(plugin(SHORT, RATE), SHORT)


def test_settings_outlive_a_killed_worker():
    before = children()
    gain = trimpot.load(plugins.clap("Gain"), gain=2)
    (worker,) = children() - before
    os.kill(worker, signal.SIGKILL)
    wait_until(lambda: len(list(Path(f"/proc/{worker}/task").iterdir())) == 1 and not is_running(worker))
    assert_close(gain(SHORT, RATE), 2 * SHORT)


def test_a_render_holds_neither_the_gil_nor_its_plugin(trace):
    plugin = trimpot.load(plugins.clap("Hang in render"))
    with ThreadPoolExecutor(1) as threads:
        stuck = threads.submit(plugin, NOISE, RATE)
        (failing,) = wait_until(lambda: trace().of("failing"))
        assert_array_equal(plugin(SHORT, RATE, tail=0), SHORT)
        os.kill(int(failing.process), signal.SIGKILL)
        assert isinstance(stuck.exception(), PluginError)


def test_many_threads_share_one_plugin():
    gain = trimpot.load(plugins.vst3("Gain"))

    def take(number):
        gain.set(gain=number % 3)
        return gain(SHORT, RATE, set={"Gain": number / 16}, tail=0)

    with ThreadPoolExecutor(4) as threads:
        for number, out in enumerate(threads.map(take, range(64))):
            assert_close(out, SHORT * number / 16)


def test_ctrl_c(command):
    script = f"""
plugin = trimpot.load({plugins.clap("Hang in render")!r})
try:
    plugin(numpy.ones(48000), 48000)
except KeyboardInterrupt:
    print(plugin(numpy.ones(10), 48000, tail=0).sum())
"""
    process = start_python(command, script)
    (failing,) = wait_until(lambda: command.trace().of("failing"))
    process.send_signal(signal.SIGINT)
    assert command.finish(process).text == "20.0\n"
    assert not is_running(int(failing.process))


def test_an_interpreter_ends_cleanly_with_calls_running(command):
    script = f"""
plugin, busy = trimpot.load({plugins.clap("Gain")!r}), threading.Barrier(3)
def render():
    plugin(numpy.ones(10), 48000, tail=0)
    busy.wait()
    while True:
        plugin(numpy.ones(10), 48000, tail=0)
for _ in range(2):
    threading.Thread(target=render, daemon=True).start()
busy.wait()
"""
    assert command.finish(start_python(command, script)).err == ""


def test_an_interpreter_ends_cleanly_with_a_map_half_read(command):
    script = f"""
takes = trimpot.load({plugins.clap("Gain")!r}).map([numpy.ones(10)] * 4, 48000, duration=[0.01, 50, 50, 50], pace=1)
next(takes)
"""
    assert command.finish(start_python(command, script)).err == ""


def test_pickles_keep_state_and_settings(probe):
    gain = trimpot.load(probe("Queued State"), first=0.25)
    gain.state = gain.state
    gain.set(second=0.5)
    expected = gain(duration=0.01)
    assert expected[:, 0].tolist() == [0.25, 0.5]
    for twin in (pickle.loads(pickle.dumps(gain)), copy.copy(gain), copy.deepcopy(trimpot.Chain([gain]))):
        assert_array_equal(twin(duration=0.01), expected)
    assert pickle.loads(pickle.dumps(gain.parameters)) == gain.parameters
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        assert_array_equal(processes.submit(gain, duration=0.01).result(), expected)
        assert isinstance(processes.submit(gain.set, third=1).exception(), InputError)


def test_a_forked_child_has_workers_of_its_own(command):
    script = f"""
import os
gain = trimpot.load({plugins.clap("Gain")!r}, gain=0.5)
gain(numpy.ones(10), 48000)
child = os.fork()
for i in range(1, 30):
    level = i / (30 if child else -30)
    assert numpy.allclose(gain(numpy.full(4800, level), 48000, tail=0), level / 2)
if child:
    print(os.wait()[1], gain(numpy.ones(10), 48000).sum())
gain.close()
"""
    assert command.finish(start_python(command, script)).text == "0 10.0\n"


def test_close_with_and_forgetting_end_the_workers():
    gc.collect()
    before = children()
    with trimpot.load(plugins.clap("Gain")) as gain:
        stream = gain.stream([SHORT, SHORT], RATE)
        next(stream)
        gain(SHORT, RATE, carry_on=True)
        assert len(children() - before) == 3  # One tries the settings, and two play.
    assert children() == before
    gain.close()
    for use in (lambda: gain(SHORT, RATE), lambda: gain.set(gain=1), lambda: gain.state, lambda: next(stream)):
        with pytest.raises(InputError, match="closed"):
            use()
    trimpot.load(plugins.clap("Gain"))(SHORT, RATE)
    assert children() == before


def test_a_plugin_outlives_the_thread_that_loaded_it():
    loaded = []
    gc.collect()
    thread = threading.Thread(target=lambda: loaded.append(trimpot.load(plugins.vst3("Gain"))))
    thread.start()
    thread.join()
    before = children()
    assert_array_equal(loaded[0](SHORT, RATE), SHORT)
    assert len(children() - before) == 1  # The first still tries the settings.
    assert children() >= before


def test_a_child_that_is_forked_while_threads_carry_on_and_set(command):
    script = f"""
import os, signal
gain, busy = trimpot.load({plugins.clap("Gain")!r}), threading.Barrier(3)
def repeat(work):
    work()
    busy.wait()
    while True:
        work()
for work in (lambda: gain(numpy.ones(4800), 48000, carry_on=True), lambda: gain.set(gain=1)):
    threading.Thread(target=repeat, args=[work], daemon=True).start()
busy.wait()
for _ in range(4):
    if not os.fork():
        signal.alarm(30)
        gain.set(gain=2)
        os._exit(round(gain(numpy.ones(10), 48000, carry_on=True).sum()))
    print(os.waitstatus_to_exitcode(os.wait()[1]))
"""
    assert command.finish(start_python(command, script)).text == "40\n" * 4


@pytest.mark.parametrize("carry_on", [False, True])
def test_a_signal_handler_may_close_the_plugin_that_is_playing(command, carry_on):
    script = f"""
import os, signal, sys
plugin = trimpot.load({plugins.clap("Hang in render")!r})
def leave(*_):
    plugin.close()
    sys.exit(print(plugin))
signal.signal(signal.SIGTERM, leave)
plugin(numpy.ones(48000), 48000, carry_on={carry_on})
"""
    process = start_python(command, script)
    (failing,) = wait_until(lambda: command.trace().of("failing"))
    process.send_signal(signal.SIGTERM)
    assert "closed" in command.finish(process).text
    assert not is_running(int(failing.process))


def test_an_interrupt_beside_a_workers_death_stays_an_interrupt(trace):
    plugin = trimpot.load(plugins.clap("Hang in render"))

    def end_both(earlier):
        worker = int(wait_until(lambda: trace().of("failing")[earlier:])[0].process)
        _thread.interrupt_main()
        os.kill(worker, signal.SIGKILL)

    for earlier in range(4):
        (thread := threading.Thread(target=end_both, args=[earlier])).start()
        with pytest.raises(KeyboardInterrupt):
            plugin(NOISE, RATE)
        thread.join()
    assert_array_equal(plugin(SHORT, RATE, tail=0), SHORT)


def test_a_worker_that_is_killed_between_two_chunks_is_told_of():
    gc.collect()
    gain = trimpot.load(plugins.clap("Gain"))
    before = children()
    gain(SHORT, RATE, carry_on=True)
    (worker,) = children() - before
    copies = descendants(worker)
    os.kill(worker, signal.SIGKILL)
    wait_until(lambda: not any(map(is_running, copies)))
    with pytest.raises(PluginError, match="killed"):
        gain(SHORT, RATE, carry_on=True)
    assert_array_equal(gain(SHORT, RATE, carry_on=True), SHORT)


def test_calls_streams_and_maps_share_their_workers():
    gc.collect()
    before = children()
    gain = trimpot.load(plugins.clap("Gain"))
    gain(SHORT, RATE, carry_on=True)
    workers = children() - before
    assert_array_equal(gain(NOISE, RATE, tail=0), NOISE)
    next(gain.stream([SHORT, SHORT], RATE))
    assert_array_equal(list(gain.map([SHORT] * 3, RATE, tail=0, workers=1)), [SHORT] * 3)
    assert children() - before == workers
