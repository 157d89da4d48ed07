"""Failures that are the plugin's own, each with what confirms it."""

import re

# The plugins (FORMAT:NAME, then the path), the step and the failure, as patterns; then the cause.
KNOWN = []


def explanation(label, path, step, failure):
    for plugins, pattern, cause in KNOWN:
        if re.search(plugins, f"{label} {path}") and re.search(pattern, f"{step}: {failure}"):
            return cause
    return None
