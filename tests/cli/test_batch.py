"""`trimpot batch`: jobs, failures, the manifest and reruns."""

import json
import os
import shutil
import signal
from pathlib import Path

import pytest
import soundfile
from support import files, plugins
from support.command import is_running, wait_until, without_drive
from support.files import assert_close

NOISE = files.noise()
GAIN = plugins.clap("Gain")


def job(output, gain=1, **more):
    return {"plugin": GAIN, "set": {"Gain": gain}, "input": "in.wav", "output": output, "tail": 0} | more


def write_jobs(*jobs, name="jobs.jsonl"):
    if not Path("in.wav").exists():
        files.audio(NOISE)
    lines = (each if isinstance(each, str) else json.dumps(each, ensure_ascii=False) for each in jobs)
    return files.text(name, "".join(line + "\n" for line in lines))


def manifest(name="jobs.manifest.jsonl"):
    return [json.loads(line) for line in without_drive(Path(name).read_bytes()).decode().split("\n")[:-1]]


def read(name):
    return soundfile.read(name, always_2d=True)[0]


def test_a_job_is_a_render(trimpot):
    trimpot.ignore_leaks()
    comp = {"plugin": "ZamComp", "set": {"ratio": 8, "Knee": "2 dB"}, "automation": {"Threshold": [[0, 0], [0.1, -40]]}}
    late = {"plugin": plugins.vst3("Latency"), "automation": files.lanes("0.05,Value,0.25")}
    times = {"rate": 44100, "block": 256, "resolution": 16, "tail": "10 ms", "sample_format": "int24"}
    write_jobs({"chain": [comp, late], "input": "in.wav", "output": "a/b/take.wav", "meta": {"label": [1]}} | times)
    assert (
        trimpot("batch", "jobs.jsonl").text == "1 done, 0 done before, 0 failed. The manifest is jobs.manifest.jsonl\n"
    )

    sweep = files.lanes("0,Threshold,0", "0.1,Threshold,-40", name="sweep.csv")
    words = [
        "--set",
        "ratio=8",
        "--set",
        "Knee=2 dB",
        "--automate",
        sweep,
        "-p",
        late["plugin"],
        "--automate",
        "lanes.csv",
    ]
    words += ["--rate", 44100, "--block", 256, "--resolution", 16, "--sample-format", "int24", "-i", "in.wav"]
    single = trimpot.render("ZamComp", *words, tail=0.01)
    assert (read("a/b/take.wav") == single.audio).all()
    (record,) = manifest()
    assert all(plugin.pop("build") for plugin in record["plugins"])
    assert record["plugins"] == single.json["plugins"]
    assert record["plugins"][0]["settings"] == {"Ratio": "8", "Knee": "2 dB"}
    assert (record["status"], record["frames"], record["job"]["meta"]) == ("done", 4851, {"label": [1]})


def test_a_failed_job_does_not_stop_the_rest(trimpot):
    def faulty(fault, **more):
        return {"plugin": plugins.clap(fault), "tail": 1, "output": f"{fault}.wav"} | more

    jobs = [job("1.wav"), faulty("Crash in render"), job("2.wav", 9), "{oops", faulty("Hang in render", timeout=0.5)]
    result = trimpot("batch", write_jobs(*jobs, faulty("Crash on unload"), job("3.wav", 3)), "-j", 1, status=3)
    assert [record.get("cause") for record in manifest()] == [None, "plugin", "input", "input", "plugin", None, None]
    assert "error: jobs.jsonl:3: Gain=9: Gain goes from" in result.err
    assert sorted(path.name for path in Path().glob("*.wav")) == ["1.wav", "3.wav", "Crash on unload.wav", "in.wav"]
    assert_close(read("3.wav"), 3 * NOISE)


@pytest.mark.parametrize(("options", "loads"), [((), 1), (("--recycle", 2), 3)])
def test_workers_keep_their_plugins_until_they_are_recycled(trimpot, options, loads):
    write_jobs(*(job(f"{gain}.wav", gain / 2, reuse=True) for gain in range(1, 6)))
    assert len(trimpot("batch", "jobs.jsonl", "-j", 1, *options, trace=True).trace.of("initialize")) == loads
    assert_close(read("5.wav"), 2.5 * NOISE)


def test_a_rerun_does_only_what_has_changed(trimpot):
    def rerun(*options):
        return trimpot("batch", write_jobs(*jobs), "-j", 3, *options).text.split(", 0 failed")[0]

    jobs = [job(f"{number}.wav") for number in range(5)] + [job("5.wav", input=files.audio(NOISE, "other.wav"))]
    assert rerun() == "6 done, 0 done before"
    assert rerun() == "0 done, 6 done before"
    os.remove("0.wav")
    os.truncate("1.wav", 100)
    jobs[2]["set"]["Gain"] = 2
    jobs[3] = dict(reversed(jobs[3].items())) | {"meta": "new"}
    files.audio(NOISE[:100], "other.wav")
    assert rerun() == "4 done, 2 done before"
    assert [record["job"] for record in manifest()] == jobs
    assert rerun("--force") == "6 done, 0 done before"

    everything, jobs = jobs, jobs[4:]
    assert rerun() == "0 done, 2 done before"
    jobs = everything
    assert rerun() == "0 done, 6 done before"


def test_a_first_manifest_is_still_understood(trimpot):
    stored = plugins.ROOT / "tests/data"
    shutil.copy(stored / "version-1.manifest.jsonl", "jobs.manifest.jsonl")
    (record,) = manifest()
    Path(record["output"]).write_bytes(bytes(record["bytes"]))
    assert trimpot("batch", write_jobs(record["job"])).text.startswith("0 done, 1 done before")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_run_that_is_stopped_loses_nothing(trimpot, how):
    stuck = {"plugin": plugins.clap("Hang in render"), "tail": 1, "output": "2.wav"}
    process = trimpot.start("batch", write_jobs(job("1.wav"), stuck), "-j", 1, trace=True)
    (failing,) = wait_until(lambda: trimpot.trace().of("failing"))
    assert "another batch is writing" in trimpot.refuses("batch", "jobs.jsonl")
    process.send_signal(how)
    trimpot.finish(process, -how)
    wait_until(lambda: not is_running(int(failing.process)))
    assert not Path("2.wav").exists()
    with open("jobs.manifest.jsonl", "a") as torn:
        torn.write('{"manifest":1,"line":2,"outp')
    assert trimpot("batch", write_jobs(job("1.wav"), job("2.wav"))).text.startswith("1 done, 1 done before")
    assert len(manifest()) == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(trimpot, encoding):
    name = "é è.wav" if encoding == "cp1252" else "дубль 音 🎵.wav"
    Path("работа 1").mkdir()
    files.audio(NOISE, "работа 1/in.wav")
    lines = [
        "# takes",
        "",
        "  " + json.dumps(job(name, 2), ensure_ascii=False) + "\t",
        "\xa0",
        json.dumps(job("b.wav")),
    ]
    Path("работа 1/jobs.jsonl").write_bytes("\r\n".join(lines).encode(encoding))
    trimpot("batch", "работа 1/jobs.jsonl")
    assert_close(read(f"работа 1/{name}"), 2 * NOISE)
    saved = Path("работа 1/jobs.manifest.jsonl")
    assert [record["line"] for record in manifest(saved)] == [3, 5]
    saved.write_bytes(saved.read_text(encoding="utf-8").replace("\n", "\r\n\r\n").encode(encoding))
    assert trimpot("batch", saved.absolute().with_name("jobs.jsonl")).text.startswith("0 done, 2 done before")


def test_each_bad_line_is_named_with_its_cause(trimpot):
    bad = [
        (job("a.wav", automaton="x.csv"), 'Did you mean "automation"'),
        (job("a.wav", block="big"), '"block": needs a number, not "big"'),
        (job("a.wav", block=0), '"block" goes from 1'),
        (job("a.wav", [1]), '"set": "Gain": needs a number or a text'),
        (job("a.wav", automation={"Gain": [[0]]}), '"automation": a point is'),
        (job("a.wav", midi=[{"key": 60}]), 'needs a "key" and a "duration"'),
        (job("a.wav", chain=[{"plugin": GAIN}]), '"plugin" is not a key of a job with a chain'),
        (job(None), 'no "output"'),
        (job("-"), "cannot use a pipe"),
        (job("out\take.wav"), "Write a backslash as"),
        (job("./good.wav"), "job 1 writes it too"),
        (job("in.wav", input=None, tail=1), "job 1 reads it"),
        (job("a.wav", plot="jobs.jsonl"), "the batch's own file"),
        (job("b.wav", input="missing.wav"), "missing.wav"),
        ('{"tail": 1, "tail": 2}', '"tail" is given twice'),
        ('{"tail": 1},', "not valid JSON"),
        ('{"tail": 1e999}', "not valid JSON"),
        ("{“tail”: 1}", "straight quotes"),
        ('{"input": "C:\\users"}', "Write a backslash as"),
        ('{"meta":' + "[" * 100_000, "nested more than 16 deep"),
        ('{"meta":"' + "x" * 2**24 + '"}', "up to 16 MB"),
        ({"set": dict.fromkeys(map(str, range(20_001)), 1)}, "up to 20000 keys"),
    ]
    result = trimpot("batch", write_jobs(job("good.wav"), *(line for line, _ in bad)), status=2)
    good, *failed = manifest()
    assert good["status"] == "done"
    for number, ((_, cause), record) in enumerate(zip(bad, failed, strict=True), 2):
        assert cause in record["error"]
        assert f"error: jobs.jsonl:{number}: {record['error']}" in result.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\n# nothing\n", "holds no jobs"),
        ('[\n{"plugin": "X"}\n]', "jq -c '.[]'"),
        ('{\n"plugin": "X"\n}', "over several lines"),
        ("plugin,output\nX,a.wav", "is not a job"),
        ("{}\n" * 1_000_001, "more than 1000000 lines"),
    ],
    ids=["empty", "list", "indented", "csv", "long"],
)
def test_a_file_that_is_not_jobs_is_refused(trimpot, content, cause):
    assert cause in trimpot.refuses("batch", files.text("jobs.jsonl", content))


def test_a_file_that_is_too_large_is_refused(trimpot):
    os.truncate(write_jobs(job("a.wav")), 513 << 20)
    assert "up to 512 MB" in trimpot.refuses("batch", "jobs.jsonl")


@pytest.mark.parametrize(
    ("content", "cause"),
    [("my notes\n", "not a line of a"), ('{"a": 1}\n', "not a line of a"), ('{"manifest":2}', "newer")],
)
def test_what_is_not_our_manifest_is_left_alone(trimpot, content, cause):
    assert cause in trimpot.refuses("batch", write_jobs(job("a.wav")), "--manifest", files.text("other", content))
    assert Path("other").read_text() == content


def test_a_bar_shows_progress_on_a_terminal(trimpot):
    ours, theirs = os.openpty()
    slow = [job(f"{number}.wav", plugin=plugins.clap("Slow"), set=None) for number in range(2)]
    trimpot.finish(trimpot.start("batch", write_jobs(*slow), "-j", 1, stderr=theirs))
    assert "50%  1 of 2" in os.read(ours, 65536).decode(errors="replace")
    os.close(ours)
    os.close(theirs)


def test_a_file_that_another_job_has_written_since_is_not_done_before(trimpot):
    for name, gain in (("a", 1), ("b", 0.5), ("a", 1)):
        assert trimpot("batch", write_jobs(job("out.wav", gain), name=f"{name}.jsonl")).text.startswith("1 done")
    assert_close(read("out.wav"), NOISE)
    os.utime("out.wav", (1, 1))
    assert trimpot("batch", "a.jsonl").text.startswith("0 done, 1 done before")


def test_a_rebuilt_plugin_is_noticed(trimpot):
    module = Path(shutil.copy(GAIN.partition("#")[0], "Own.clap"))
    jobs = write_jobs(job("out.wav", plugin="./Own.clap#Gain"))
    assert [trimpot("batch", jobs).text[:6] for _ in range(2)] == ["1 done", "0 done"]
    module.write_bytes(module.read_bytes() + b"another build")
    assert trimpot("batch", jobs).text.startswith("1 done")


def test_two_jobs_cannot_write_one_file_through_a_linked_folder(trimpot):
    Path("real").mkdir()
    Path("link").symlink_to("real")
    trimpot("batch", write_jobs(job("real/a.wav"), job("link/a.wav", 0.5)), status=2)
    assert [record["status"] for record in manifest()] == ["done", "failed"]
    assert_close(read("real/a.wav"), NOISE)


def test_a_torn_line_of_the_manifest_costs_only_its_job(trimpot):
    trimpot("batch", write_jobs(job("1.wav"), job("2.wav")))
    first, second = Path("jobs.manifest.jsonl").read_text().splitlines()
    files.text("jobs.manifest.jsonl", f"{first[:60]}\n{second}\n")
    assert trimpot("batch", "jobs.jsonl").text.startswith("1 done, 1 done before")


def test_names_that_differ_only_in_bytes_that_are_no_text_are_told_apart(trimpot):
    Path("takes").mkdir()
    for name in (b"a\xfe.wav", b"a\xff.wav"):
        shutil.copy(files.audio(NOISE), os.fsdecode(b"takes/" + name))
    counts = [trimpot("render", "-p", GAIN, "-i", "takes", "-o", "out/", "--json").json["done"] for _ in range(3)]
    assert counts == [2, 0, 0]
