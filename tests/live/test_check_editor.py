"""`check` opens an editor where there is a display."""

import pytest
from support.checks import complaints, statuses
from support.plugins import clap


def test_an_editor_is_opened_twice(trimpot, screen, probe):
    result = trimpot("check", probe("Editor"), "--only", "editor", "--json", trace=True)
    assert statuses(result.json) == {"editor": "passed"}
    assert len(result.trace.of("editor_opens")) == 2


@pytest.mark.parametrize("kind", ["vst3", "clap"])
def test_zam_comps_editor_passes(trimpot, screen, kind):
    assert statuses(trimpot("check", f"{kind}:ZamComp", "--only", "editor", "--json").json) == {"editor": "passed"}


def test_a_crash_with_the_editor_is_a_finding(trimpot, screen):
    trimpot.env["TRIMPOT_PROBE_EDITOR_CRASHES"] = "1"
    [finding] = complaints(trimpot("check", clap("Editor"), "--only", "editor", "--json", status=1).json)
    assert finding["message"].startswith("with its editor, Editor crashed")


def test_without_an_editor_or_a_display_nothing_has_passed(trimpot, screen):
    options = ["--only", "editor", "--json"]
    assert statuses(trimpot("check", clap("Gain"), *options).json) == {"editor": "not applicable"}
    trimpot.env["DISPLAY"] = ""
    assert statuses(trimpot("check", clap("Editor"), *options).json) == {"editor": "not measurable"}
