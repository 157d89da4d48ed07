"""The command's tests that are not run under Wine, and why."""

import re

REASONS = {
    "LV2 is left out of the build for Windows": ["test_lv2"],
}


def reason_for(test):
    return next((reason for reason, names in REASONS.items() if any(re.search(name, test) for name in names)), None)
