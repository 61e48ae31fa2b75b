"""Runs other programs."""
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Failure(Exception):
    """Ends the benchmark."""


class Missing(Exception):
    """Names something optional that a section cannot do without. The other sections still run."""


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise Failure(f"{shlex.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def show(*command: object) -> None:
    """For slow steps. Their progress goes to standard error, which leaves standard output to the tables."""
    words = [str(word) for word in command]
    if subprocess.run(words, stdout=sys.stderr, check=False).returncode != 0:
        raise Failure(f"{shlex.join(words)} failed.")
