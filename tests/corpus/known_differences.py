"""The sweep's differences that come with no warning, each with its cause. docs/compatibility.md lists them too."""

import re

# The builds (FORMAT:NAME) and the way or question, as patterns; then the cause.
KNOWN = [
    ("LSP Multiband Expander", "uncut", "its sound depends on where blocks are cut"),
    ("Random Wave", ".*", "it seeds itself from the clock"),
    ("ZynAlienWah", "settled", "its LFO runs on while its values glide"),
]


def explanation(finding):
    matches = (
        cause for builds, way, cause in KNOWN if re.search(builds, finding.build) and re.fullmatch(way, finding.way)
    )
    return next(matches, None)
