"""The sweep's differences that come with no warning, each with its cause. docs/compatibility.md lists them too."""

import re

# The builds (FORMAT:NAME) and the way or question, as patterns; then the cause.
KNOWN = []


def explanation(finding):
    matches = (
        cause for builds, way, cause in KNOWN if re.search(builds, finding.build) and re.fullmatch(way, finding.way)
    )
    return next(matches, None)
