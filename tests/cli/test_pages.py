"""`trimpot pages`, and the layouts that it reads and writes."""

from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import files
from support.plugins import BUILD, clap, vst3

SYNTH = f"{BUILD}/plugins/TrimpotSynth"
KNOB = '<cell><layer type="knob" parameterID="1"/></cell>'


def document(body, head=""):
    return f'{head}<vstXML version="1.0">\n<representation name="Desk">\n{body}\n</representation>\n</vstXML>\n'


def layout(body, head=""):
    return files.text("layout.xml", document(body, head))


def page(*layers, name="One"):
    return f'<page name="{name}">' + "".join(f"<cell>{layer}</cell>" for layer in layers) + "</page>"


def layers_of(pages):
    return [layer for page in pages["pages"] for cell in page["cells"] for layer in cell["layers"]]


def outline(pages):
    return {p["name"]: [[x["parameter"] for x in cell["layers"]] for cell in p["cells"]] for p in pages["pages"]}


@pytest.mark.parametrize("plugin", ["vst3:ZamComp", "clap:ZamComp", "clap:ZamGEQ31", vst3("Flags"), clap("Many")])
def test_generated_pages_hold_every_visible_parameter_once(trimpot, plugin):
    trimpot.ignore_leaks()
    visible = [p["id"] for p in trimpot("info", plugin, "--json").json["parameters"] if "hidden" not in p["flags"]]
    pages = trimpot("pages", plugin, "--cells", 6, "--json").json
    assert pages["source"] == "generated"
    assert sorted(layer["parameter"] for layer in layers_of(pages)) == sorted(visible)
    assert max(len(page["cells"]) for page in pages["pages"]) == 6
    assert len(outline(pages)) == len(pages["pages"]) == -(-len(visible) // 6)


def test_generated_layers_follow_the_flags(trimpot, probe):
    layers = layers_of(trimpot("pages", probe("Flags"), "--json").json)
    assert [(x["titles"][0], x["type"], x["led_style"]) for x in layers] == [
        ("Phase", "knob", "singleDot"),
        ("Plain", "knob", "wrapLeft"),
        ("Kind", "knob", "singleDot"),
        ("Bypass", "switch", "wrapLeft"),
        ("Reading", "LED", "wrapLeft"),
        ("Setup", "knob", "wrapLeft"),
    ]


def test_generated_pages_follow_the_groups(trimpot):
    pages = trimpot("pages", clap("Groups"), "--json").json
    assert outline(pages) == {"Main": [[1], [3], [4]], "Filter": [[2]]}
    assert pages["pages"][0]["cells"][0]["group"] == "Amp"


def test_the_table_names_each_layer(trimpot):
    lines = [line.split() for line in trimpot("pages", f"{SYNTH}.vst3").text.splitlines()]
    assert ["Voice:", "Envelope"] in lines
    assert ["pressedKnob", "11", "Resonance"] in [line[:3] for line in lines]
    assert ["7", "link", "Oscillator", "opens", "Oscillator"] in lines


def test_the_kits_pages_arrive_in_both_formats(trimpot):
    xml, controls = (trimpot("pages", f"{SYNTH}.{ending}", "--json") for ending in ("vst3", "clap"))
    assert (xml.json["source"], controls.json["source"], xml.err) == ("vst3-xml", "clap-remote-controls", "")
    types = {"knob", "pressedKnob", "switchKnob", "switch", "LED", "link", "display", "fader"}
    assert {layer["type"] for layer in layers_of(xml.json)} == types
    assert outline(controls.json)["Oscillator"] == [[1], [2], [3], [4]]


def test_clap_remote_controls_keep_their_gaps_and_sections(trimpot):
    pages = trimpot("pages", clap("Pages"), "--json").json
    assert outline(pages) == {"Front": [[1], [], [2]], "More": [[3]]}
    assert [layer["type"] for layer in layers_of(pages)] == ["knob", "switch", "knob"]
    assert pages["pages"][0]["section"] == "Sound"


def test_a_named_remote_is_asked_for_before_the_generic_ones(trimpot):
    trimpot.env |= {
        "TRIMPOT_PROBE_XML": layout(f"<page>{KNOB}</page>"),
        "TRIMPOT_PROBE_REMOTE": "Quick Controls 8 Cells",
    }
    result = trimpot("pages", vst3("Pages"), "--remote", "Desk", "--cells", 5, "--json", trace=True)
    asked = result.trace.of("getXmlRepresentationStream").fields("remote")
    assert asked[:4] + asked[-1:] == ["Desk", "Generic 5 Cells", "Generic", "Generic 8 Cells", "Quick Controls 8 Cells"]
    assert (result.json["source"], outline(result.json)) == ("vst3-xml", {"Page 1": [[1]]})


def test_the_habits_of_steinbergs_writer_are_understood(trimpot):
    doctype = '<!DOCTYPE vstXML PUBLIC "-//Steinberg//DTD VST Remote 1.1//EN" "VST-Remote-1.1.dtd">'
    signed = '<layer type="switch" parameterID="-2" switchStyle="inverse">'
    signed += "<titleDisplay><name>Bass & Treble</name></titleDisplay></layer>"
    trimpot.env["TRIMPOT_PROBE_XML"] = layout(page(signed, '<layer type="knob" parameterID="77"/>'), doctype)
    result = trimpot("pages", vst3("Pages"), "--json")
    [layer] = layers_of(result.json)
    assert (layer["parameter"], layer["inverse"], layer["titles"]) == (2**32 - 2, True, ["Bass & Treble"])
    assert "Pages's XML:3: the plugin has no parameter with the id 77" in result.err


def test_generated_pages_follow_a_plugins_that_hold_no_control(trimpot):
    trimpot.env["TRIMPOT_PROBE_XML"] = layout(page('<layer type="knob" parameterID="77"/>'))
    result = trimpot("pages", vst3("Pages"), "--json")
    assert (result.json["source"], outline(result.json)) == ("vst3-xml", {"One": [[]], "Main": [[1], [2**32 - 2]]})
    assert result.err.count("the id 77") == result.err.count("generated ones follow") == 1


def test_a_plugins_malformed_xml_is_one_warning(trimpot):
    trimpot.env["TRIMPOT_PROBE_XML"] = layout("<page>")
    result = trimpot("pages", vst3("Pages"), "--json")
    assert result.json["source"] == "generated"
    assert result.err.count("Pages's XML:4: malformed XML") == 1


def test_an_installed_layout_wins_over_the_plugin_and_the_users_over_both(trimpot):
    vendor = trimpot("info", vst3("Pages"), "--json").json["vendor"]
    installed = trimpot.home / "data/VST XMLs" / vendor / "Pages/Generic 8 Cells.xml"
    installed.parent.mkdir(parents=True)
    installed.write_text(document(f'<page name="Installed">{KNOB}</page>'))
    trimpot.env |= {"XDG_DATA_HOME": str(trimpot.home / "data"), "TRIMPOT_PROBE_XML": layout(f"<page>{KNOB}</page>")}
    trimpot.env["APPDATA"] = f"Z:{trimpot.home}/data"
    assert list(outline(trimpot("pages", vst3("Pages"), "--json").json)) == ["Installed"]
    assert list(outline(trimpot("pages", vst3("Pages"), "--layout", "layout.xml", "--json").json)) == ["Page 1"]


@pytest.mark.parametrize("plugin", [f"{SYNTH}.vst3", clap("Pages"), vst3("Groups"), clap("Größe ♪")])
def test_written_xml_reads_back_with_nothing_lost(trimpot, plugin):
    xml = trimpot("pages", plugin, "--xml").out
    assert ElementTree.fromstring(xml).tag == "vstXML"
    Path("pages ö.xml").write_bytes(xml)
    again = trimpot("pages", plugin, "--layout", "pages ö.xml", "--xml")
    assert (again.out, again.err) == (xml, "")
    read, original = (trimpot("pages", plugin, *more, "--json").json for more in (["--layout", "pages ö.xml"], []))
    assert (read["source"], read["pages"]) == ("layout", original["pages"])


def test_templates_are_expanded(trimpot):
    body = """
    <curveTemplate name="Upper"><segment startPoint="${from}"/></curveTemplate>
    <cellGroupTemplate name="Pair" variables="from=0.5">
      <cell><layer type="knob" parameterID="${id}"><curve template="Upper" variables="from=${from}"/></layer></cell>
      <cell><layer type="fader" parameterID="${id} + 1">
        <titleDisplay><name>Level ${id}</name></titleDisplay>
      </layer></cell>
    </cellGroupTemplate>
    <pageTemplate name="Band" category="EQ">
      <cellGroup template="Pair" name="Band ${n}" variables="id=${n}"/>
    </pageTemplate>
    <page template="Band" name="Low" variables="n=1"/>
    <page template="Band" name="High" variables="n=3"><cell><layer type="link" page="0"/></cell></page>"""
    result = trimpot("pages", clap("Texts"), "--layout", layout(body), "--json")
    assert (outline(result.json), result.err) == ({"Low": [[1], [2]], "High": [[3], [4], [None]]}, "")
    high = result.json["pages"][1]
    assert (high["section"], high["cells"][0]["group"]) == ("EQ", "Band 3")
    knob, fader, link = layers_of(result.json)[2:]
    assert (knob["curve"], fader["titles"], link["link"]) == ({"segments": [[0.5, 1]]}, ["Level 3"], "Low")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_layout_is_read_however_it_was_saved(trimpot, encoding):
    text = document(page('<layer type="Knob" parameterID=" 1 " turnsPerFullRange="1,5"/>', name="Höhe"))
    Path("saved.xml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    pages = trimpot("pages", clap("Texts"), "--layout", "saved.xml", "--json").json
    assert (outline(pages), layers_of(pages)[0]["turns_per_full_range"]) == ({"Höhe": [[1]]}, 1.5)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("<page>\n<cell>\n</page>", ":5: malformed XML: <cell> from layout.xml:4 is still open"),
        ("<page name=One/>", ":3: malformed XML: an attribute"),
        ('<page name="a" name="b"/>', ":3: malformed XML: `name` is given twice"),
        ('\n<page name="&nbsp;"/>', ":4: entities other than"),
        (page('<layer type="nob" parameterID="1"/>'), ':3: "nob" is no `type`. Did you mean "knob"?'),
        (page('<layer type="LED" parameterID="1" ledStyle="boostcat"/>'), 'Did you mean "boostCut"?'),
        (page('<layer type="knob"/>'), ":3: a knob needs a `parameterID`"),
        (page('<layer type="knob" parameterID="99"/>'), ":3: the plugin has no parameter with the id 99"),
        (page('<layer type="knob" parameterID="1,000"/>'), ':3: parameterID is "1,000"'),
        (page('<layer type="knob" parameterID="4294967297"/>'), "32 bits"),
        (page('<layer type="link" linkedTo="Onee"/>'), ':3: there is no page "Onee". Did you mean "One"?'),
        (page('<layer type="knob" parameterID="1"><curve><value>2</value></curve></layer>'), "from 0 to 1"),
        ('<page template="None"/>', ':3: there is no <pageTemplate> named "None"'),
        ('<pageTemplate name="A" template="A"/><page template="A"/>', "is made from a template"),
        ('<pageTemplate name="A" category="${x}"/><page template="A"/>', '"${x}" has no value'),
    ],
)
def test_a_fault_in_a_layout_gets_its_line_and_cause(trimpot, body, message):
    assert message in trimpot.refuses("pages", clap("Texts"), "--layout", layout(body))


def test_what_is_not_understood_is_warned_of(trimpot):
    body = page('<layer type="LED" parameterID="1" ledstyle="spread"/>') + "\n<pages/>"
    warnings = trimpot("pages", clap("Texts"), "--layout", layout(body)).err
    assert 'layout.xml:3: <layer> has no attribute "ledstyle", so it is ignored. Did you mean "ledStyle"' in warnings
    assert 'layout.xml:4: <representation> has no child "pages"' in warnings


def test_entities_are_neither_fetched_nor_expanded(trimpot):
    files.text("other.txt", "unread")
    for value in ('SYSTEM "other.txt"', '"&a;&a;"'):
        path = layout('<page name="&a;"/>', f"<!DOCTYPE vstXML [\n<!ENTITY a {value}>]>")
        assert "layout.xml:2: entities" in trimpot.refuses("pages", clap("Texts"), "--layout", path)


def test_a_layout_past_a_limit_is_refused(trimpot):
    groups = '<pageTemplate name="P">' + '<cellGroup template="G"/>' * 1000 + "</pageTemplate>"
    groups += '<page template="P"/>' * 1000
    for body, message in [
        ('<cellGroupTemplate name="G">' + "<cell/>" * 1000 + "</cellGroupTemplate>" + groups, "100000 cells"),
        ('<cellGroupTemplate name="G">' + "<x/>" * 1000 + "</cellGroupTemplate>" + groups, "too large once expanded"),
        ("<page>" * 100000, "malformed XML"),
        (page('<layer type="display"/>' * 17), "16 layers"),
        (page(name="x" * 20000), "16384 bytes"),
    ]:
        assert message in trimpot.refuses("pages", clap("Texts"), "--layout", layout(body))


def test_wrong_options_are_refused(trimpot):
    assert "not both" in trimpot.refuses("pages", clap("Texts"), "--json", "--xml")
    assert "from 1 to" in trimpot.refuses("pages", clap("Texts"), "--cells", 0)
    assert "absent.xml" in trimpot.refuses("pages", clap("Texts"), "--layout", "absent.xml")
    assert "no XML in this" in trimpot.refuses("pages", clap("Texts"), "--layout", files.text("a.xml", "{}"))
