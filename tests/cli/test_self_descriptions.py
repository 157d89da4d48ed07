"""The manual page and the shell's completion."""

import subprocess
from pathlib import Path

from support.plugins import PROBES


def test_the_manual_page_has_every_option_of_the_help(trimpot):
    groff = ["groff", "-man", "-ww", "-k", "-Tascii", "-P-cbou", "-rLL=200n"]
    page = subprocess.run(groff, input=trimpot("manual").text, capture_output=True, text=True, check=True)
    assert page.stderr == ""
    options = {word for word in trimpot("render", "--help").text.split() if word.startswith("--")}
    assert len(options) > 15 and options <= set(page.stdout.split())
    assert "trimpot preset save" in page.stdout and "--set 'Threshold=-18 dB'" in page.stdout


def completions(trimpot, *words):
    Path("completion").write_text(trimpot("completion").text)
    script = (
        'source completion; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _trimpot "$1"; printf "%s\\n" "${COMPREPLY[@]}"'
    )
    command = ["bash", "-c", script, "bash", *trimpot.program, *words]
    return subprocess.run(command, env=trimpot.env, capture_output=True, text=True, check=True).stdout.splitlines()


def test_subcommands_and_options_are_completed(trimpot):
    assert completions(trimpot, "ren") == ["render"]
    assert completions(trimpot, "preset", "s") == ["save"]
    assert completions(trimpot, "render", "-p", "x", "--res") == ["--resolution"]


def test_plugins_and_parameters_are_completed_and_quoted(trimpot):
    trimpot.ignore_leaks()
    trimpot.env["CLAP_PATH"] = str(PROBES)
    assert completions(trimpot, "info", "last") == completions(trimpot, "render", "-p", "Las") == ["Last\\ Value"]
    assert completions(trimpot, "render", "-p", "Last\\ Value", "--set", "v") == ["Value="]
