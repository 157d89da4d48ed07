"""The `trimpot` command of a wheel for Windows. It finds the program without importing the package, which is slower."""

import importlib.util
import os
import signal
import subprocess
import sys


def main() -> int:
    package = importlib.util.find_spec("trimpot")
    assert package and package.origin
    signal.signal(signal.SIGINT, lambda *_: None)  # The program gets Ctrl-C too, and ends in its own time.
    return subprocess.call([os.path.join(os.path.dirname(package.origin), "bin", "trimpot.exe"), *sys.argv[1:]])
