"""`info` tells what a plugin declares."""

from support.plugins import clap, vst3


def test_info_describes_the_plugin_and_its_parameters(trimpot, probe):
    info = trimpot("info", probe("Values"), "--json").json
    assert (info["name"], info["vendor"], info["version"], info["latency"]) == ("Values", "trimpot", "1.2.3", 0)
    assert info["format"].lower() == probe.__name__
    assert info["id"] and "Probes" in info["path"]
    assert [p["id"] for p in info["parameters"]] == [10, 20, 30, 4000000]
    _, level, mode, _ = info["parameters"]
    assert (level["name"], level["units"], level["steps"], level["normalized"]) == ("Level", "dB", 0, 0)
    assert [level[key] for key in ("min_text", "max_text", "default_text")] == ["-60.000 dB", "20.000 dB", "-60.000 dB"]
    assert (mode["steps"], mode["choices"], mode["text"]) == (2, ["Sine", "Saw", "Square"], "Sine")


def test_info_gives_each_flag(trimpot, probe):
    parameters = trimpot.parameters(probe("Flags"))
    assert {name: set(p["flags"]) - {"stepped"} for name, p in parameters.items()} == {
        "Setup": set(),
        "Phase": {"automatable", "periodic"},
        "Plain": {"automatable"},
        "Reading": {"read-only"},
        "Secret": {"read-only", "hidden"},
        "Bypass": {"automatable", "bypass"},
        "Kind": {"automatable", "list"},
    }
    assert parameters["Plain"]["normalized"] == 0.25


def test_info_gives_the_flags_of_one_format(trimpot):
    voices = trimpot.parameters(clap("Voices"))
    assert "modulatable" in voices["Global"]["flags"] and "modulatable" not in voices["Fixed"]["flags"]
    assert len({frozenset(p["flags"]) for name, p in voices.items() if name != "Offset"}) == 6
    assert "program-change" in trimpot.parameters(vst3("Programs"))["Kit"]["flags"]


def test_info_gives_the_tree_of_groups(trimpot, probe):
    parameters = trimpot("info", probe("Groups"), "--json").json["parameters"]
    assert [p["group"] for p in parameters] == ["Amp", "Filter/Envelope", "", "Filter"]
    assert parameters[3]["name"] == 'Tiefe <&> "ö", =x'


def test_list_labels_are_read_at_exact_steps(trimpot, probe):
    choices = trimpot.parameters(probe("Texts"))["Wave"]["choices"]
    assert choices == ["Sine", "Saw", "Square", "1/4", "1/8", "Noise", '<b>&"Ü"']


def test_the_table_shows_ranges_choices_and_groups_as_displayed(trimpot, probe):
    def row(plugin, name):
        return next(line for line in trimpot("info", probe(plugin)).text.splitlines() if name in line)

    assert "20.00 kHz" in row("Texts", "Frequency") and "Sine, Saw, Square" in row("Values", "Mode")
    assert row("Groups", "Filter/Envelope")
    assert "Secret" not in trimpot("info", probe("Flags")).text


def test_info_gives_the_latency_after_activation(trimpot, probe):
    assert trimpot("info", probe("Latency"), "--json").json["latency"] == 300
    assert trimpot("info", probe("Latency"), "--set", "Delay=77", "--json").json["latency"] == 77


def test_info_lists_buses(trimpot, probe):
    buses = trimpot("info", probe("Extra Outputs"), "--json").json["buses"]
    assert [(bus["name"], bus["channels"]) for bus in buses] == [
        ("Input", 2),
        ("Output", 2),
        ("Half", 1),
        ("Swapped", 2),
    ]
    assert "Key" in trimpot("info", probe("Sidechain")).text


def test_info_lists_what_midi_can_reach(trimpot):
    assert len(trimpot("info", vst3("Controllers"), "--json").json["midi_mappings"]) == 4
    assert "Harp" in str(trimpot("info", vst3("Programs"), "--json").json["programs"])
    info = trimpot("info", vst3("Physical Mapping"), "--json").json
    assert len(info["note_expressions"]) == 5
    assert "Growl" in str(info["physical_mapping"]) and "Volume" not in str(info["physical_mapping"])
    assert "Growl" in trimpot("info", vst3("Physical Mapping")).text
