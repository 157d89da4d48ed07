"""docs/conformance.md names only tests that exist: pytest functions, or GoogleTest cases as `Suite.Name`."""

import re

from support.plugins import ROOT

PAGE = (ROOT / "docs/conformance.md").read_text()
TEST_NAME = r"`(test_\w+|[A-Z]\w+\.[A-Z]\w+)`"


def existing_tests():
    for path in ROOT.glob("tests/**/test_*.py"):
        yield from re.findall(r"^def (test_\w+)", path.read_text(), re.MULTILINE)
    for path in ROOT.glob("tests/**/*_test.cpp"):
        yield from map(".".join, re.findall(r"^(?:TEST|RC_GTEST)\w*\((\w+),\s*(\w+)", path.read_text(), re.MULTILINE))


def test_every_test_that_the_table_names_exists():
    named = set(re.findall(TEST_NAME, PAGE))
    assert named and named - set(existing_tests()) == set()


def test_every_row_names_a_test():
    rows = [line for line in PAGE.splitlines() if line.startswith("|") and not re.match(r"\| (part|---) \|", line)]
    assert rows and [row for row in rows if not re.search(TEST_NAME, row)] == []
