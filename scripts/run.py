"""Run matcher from this folder: python scripts/run.py optimize --boat catamaran.toml"""

import os
import subprocess
import sys

from environment import prepare

if __name__ == "__main__":
    # -P keeps the current folder off the import path, so that a user's files cannot stand in for a module.
    command = [str(prepare()), "-P", "-m", "matcher", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)
