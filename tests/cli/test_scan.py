"""Plugins are found, listed and picked."""

import os
import shutil
from pathlib import Path

import pytest
from support import files
from support.plugins import (
    BUILD,
    IS_WINDOWS,
    LIST_SEPARATOR,
    LV2_PROBES,
    PROBES,
    PROCESSOR,
    VST3_BINARIES,
    VST3_ENDING,
    clap,
    vst3,
)


def install(folder):
    Path(folder).mkdir(parents=True)
    shutil.copy(PROBES / "Probes.clap", folder)
    shutil.copytree(PROBES / "Probes.vst3", f"{folder}/Probes.vst3")


def broken(name):
    """A module that fails in the way that `name` starts with."""
    path = Path("plugins", name)
    binary = path / VST3_BINARIES / f"{path.stem}{VST3_ENDING}" if path.suffix == ".vst3" else path
    binary.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(BUILD / "broken-probes/broken.so", binary)
    return path


def test_scan_lists_every_plugin_of_a_module_without_creating_one(trimpot):
    install("plugins/deep/down")
    result = trimpot("scan", "plugins", "--json", trace=True)
    values = [entry for entry in result.json if entry["name"] == "Values"]
    assert sorted((e["format"].lower(), Path(e["path"]).name, e["vendor"]) for e in values) == [
        ("clap", "Probes.clap", "trimpot"),
        ("vst3", "Probes.vst3", "trimpot"),
    ]
    assert len({entry["id"] for entry in result.json}) == len(result.json) > 60
    assert "create" not in result.trace.calls
    assert trimpot("scan", "plugins").text.count("Größe ♪") == 2


def test_scan_opens_a_module_again_only_when_it_has_changed(trimpot):
    install("plugins")
    first = trimpot("scan", "plugins", "--json", trace=True)
    second = trimpot("scan", "plugins", "--json", trace=True)
    assert (len(first.trace.of("enter")), len(second.trace.of("enter"))) == (2, 0)
    assert first.json == second.json
    os.utime(f"plugins/Probes.vst3/{VST3_BINARIES}/Probes{VST3_ENDING}", (1, 1))
    assert len(trimpot("scan", "plugins", trace=True).trace.of("enter")) == 1


def test_a_damaged_cache_is_made_again(trimpot):
    expected = trimpot("scan", PROBES, "--json").json
    cached = [path for path in (trimpot.home / "cache").rglob("*") if path.is_file()]
    assert cached
    for path in cached:
        path.write_bytes(path.read_bytes()[:40])
    assert trimpot("scan", PROBES, "--json").json == expected


def test_scan_survives_modules_that_fail(trimpot):
    install("plugins")
    names = [f"{fault}.{suffix}" for fault in ("crash", "exit", "refuse") for suffix in ("clap", "vst3")]
    for name in names:
        broken(name)
    files.text("plugins/text.clap", "not a library")
    entries = trimpot("scan", "plugins", "--json").json
    assert {Path(e["path"]).name for e in entries if e.get("error")} == {*names, "text.clap"}
    assert sum(e.get("name") == "Values" for e in entries) == 2


def test_scan_survives_a_module_that_hangs(trimpot):
    broken("hang.clap")
    shutil.copy(PROBES / "Probes.clap", "plugins/later.clap")
    entries = trimpot("scan", "plugins", "--json", "--timeout", 2).json
    assert [Path(e["path"]).name for e in entries if "error" in e] == ["hang.clap"]
    assert any(e.get("name") == "Values" for e in entries)


@pytest.mark.parametrize("name", ["crash.clap", "crash.vst3", "refuse.clap", "refuse.vst3"])
def test_a_module_that_fails_as_it_is_opened_is_named(trimpot, name):
    assert name in trimpot.refuses("info", broken(name), status=3)


def test_installed_plugins_are_found_by_name(trimpot):
    def format_of(name):
        return trimpot("info", name, "--json").json["format"].lower()

    own = trimpot.home / ("cache/Programs/Common/CLAP" if IS_WINDOWS else ".clap")
    own.mkdir(parents=True)
    shutil.copy(PROBES / "Probes.clap", own)
    assert format_of("last value") == "clap"
    trimpot.env["VST3_PATH"] = f"/nowhere{LIST_SEPARATOR}{PROBES}"
    assert [format_of(name) for name in ("Values", "clap:Values", "vst3:Values")] == ["vst3", "clap", "vst3"]
    assert '"Values"' in trimpot.refuses("info", "Valuse")


def test_clap_path_is_searched(trimpot):
    trimpot.env["CLAP_PATH"] = str(PROBES)
    assert trimpot("info", "Voices", "--json").json["name"] == "Voices"


def test_a_plugin_is_picked_by_name_or_id_and_never_by_default(trimpot, probe):
    info = trimpot("info", probe("Größe ♪"), "--json").json
    assert trimpot("info", probe(info["id"]), "--json").json["name"] == "Größe ♪"
    assert "#" in trimpot.refuses("info", probe("").rstrip("#"))
    assert "Values" in trimpot.refuses("info", probe("Valuse"))


def test_a_bundle_or_the_binary_in_it_is_accepted(trimpot):
    Path("Folder.clap/inside").mkdir(parents=True)
    shutil.copy(PROBES / "Probes.clap", "Folder.clap/inside")
    for plugin in (
        vst3("Gain").replace("#", f"/{VST3_BINARIES}/Probes{VST3_ENDING}#"),
        vst3("Gain").replace("#", "/#"),
        clap("Gain"),
        "Folder.clap#Gain",
    ):
        assert trimpot("info", plugin, "--json").json["name"] == "Gain"


def test_a_mistyped_name_shows_nothing_of_other_plugins(trimpot):
    trimpot.env["CLAP_PATH"] = str(broken("refuse.clap").parent.absolute())
    assert trimpot.refuses("info", "Valuse").startswith('error: no installed plugin is named "Valuse"')
    assert "says hello" in trimpot("scan", "plugins", "--rescan").err


@pytest.mark.parametrize(("machine", "name"), [(3, "32-bit x86"), (62, "x86-64"), (183, "64-bit ARM (aarch64)")])
def test_a_plugin_for_another_processor_is_refused_by_name(trimpot, machine, name):
    binary = bytearray((PROBES / "Probes.clap").read_bytes())
    if binary[18] == machine:
        machine, name = 243, "RISC-V"
    binary[18] = machine
    shutil.copytree(LV2_PROBES / "Probes.lv2", "Probes.lv2")
    Path("Bundle.vst3/Contents/other-linux").mkdir(parents=True)
    for path in ("File.clap", "Bundle.vst3/Contents/other-linux/Bundle.so", "Probes.lv2/Probes.so"):
        Path(path).write_bytes(binary)
    own = {"x86_64": "x86-64", "aarch64": "64-bit ARM (aarch64)"}[PROCESSOR]
    for plugin in ("File.clap", "Bundle.vst3", "Probes.lv2#" + trimpot("scan", "Probes.lv2", "--json").json[0]["name"]):
        assert f"is a plugin for {name}, and this trimpot is for {own}." in trimpot.refuses("info", plugin)


def test_a_plugin_for_the_other_system_is_named_as_that(trimpot):
    system, folder, start = ("Linux", "x86_64-linux", b"\x7fELF") if IS_WINDOWS else ("Windows", "x86_64-win", b"MZ")
    Path(f"Bundle.vst3/Contents/{folder}").mkdir(parents=True)
    for name in ("File.vst3", "File.clap", f"Bundle.vst3/Contents/{folder}/Bundle.vst3"):
        Path(name).write_bytes(start + bytes(200))
    for name in ("File.vst3", "File.clap", "Bundle.vst3"):
        message = trimpot.refuses("info", name)
        assert f"{name}: is a plugin for {system}" in message and (IS_WINDOWS or "wine trimpot.exe" in message)
    assert [f"is a plugin for {system}" in entry["error"] for entry in trimpot("scan", ".", "--json").json] == [
        True
    ] * 3
