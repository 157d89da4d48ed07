"""scripts/check-layers passes the source, and fails on each kind of breach."""

import subprocess

import pytest
from support.plugins import ROOT


def check(root):
    return subprocess.run([ROOT / "scripts/check-layers", root], capture_output=True, text=True, check=False)


def check_file(root, path, source):
    for name, text in {"src/formats/vst3/format.cpp": "", "src/formats/lv2/format.cpp": "", path: source}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return check(root)


def test_the_source_keeps_its_layers():
    result = check(ROOT)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("path", "line", "fault"),
    [
        ("src/model/a.h", '#include "plugin/plugin.h"', "plugin comes after it"),
        ("src/formats/vst3/a.cpp", '#include "check/trial.h"', "check comes after it"),
        ("src/formats/vst3/a.cpp", '#include "report/pages.h"', "report comes after it"),
        ("src/formats/vst3/a.cpp", '#include "timeline/lane.h"', "timeline comes after it"),
        ("src/check/a.cpp", '#include "formats/vst3/module.h"', "belongs to one format"),
        ("src/kit/a.h", '#include "hosting/host.h"', "the kit and the host"),
        ("src/render/a.h", '#include "kit/engine.h"', "the kit and the host"),
        ("src/render/a.cpp", '#include "formats/vst3/module.h"', "belongs to one format"),
        ("cli/a.cpp", '#include "sdk/vst3.h"', "belongs to one format"),
        ("src/render/a.cpp", 'if (info.format == "lv2") return;', "tells lv2 from"),
        ("src/render/a.cpp", 'return path.ends_with(".vst3");', "tells vst3 from"),
        ("python/native/a.cpp", "const bool isVst3 = true;", "tells Vst3 from"),
        ("src/io/a.cpp", "#include <sys/stat.h>", "sys/stat.h is the operating system's"),
        ("src/formats/lv2/a.cpp", "return ::read(fd, to, 1'000) + 1'000;", "read is the operating system's"),
        ("cli/a.cpp", "if (isatty(2)) draw();", "isatty is the operating system's"),
    ],
)
def test_a_breach_is_named_with_its_line(tmp_path, path, line, fault):
    result = check_file(tmp_path, path, f"/* One,\n   two. */\n{line}\n")
    assert result.returncode == 1 and result.stderr.startswith(f"{path}:3: ") and fault in result.stderr


def test_a_new_folder_needs_a_place_in_the_order(tmp_path):
    assert "extras has no place" in check_file(tmp_path, "src/extras/a.h", "").stderr


@pytest.mark.parametrize(
    ("path", "source"),
    [
        ("src/render/a.cpp", '#include "plugin/format.h"\n// As VST3 does, unlike ::read().\nsay("Try vst3:Gain");'),
        ("src/render/a.cpp", "std::size_t Ring::read(int count) { return file.unlink(count); }"),
        ("src/platform/linux/a.cpp", "#include <unistd.h>\nint id() { return ::getpid(); }"),
        ("src/check/formats/vst3/a.cpp", '#include "formats/vst3/module.h"\nvst3::Module module;'),
        ("src/kit/a.cpp", '#include "sdk/vst3.h"\nvst3::Factory factory;'),
    ],
)
def test_what_is_allowed_passes(tmp_path, path, source):
    assert check_file(tmp_path, path, source).returncode == 0
