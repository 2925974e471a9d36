"""The command line. Commands import what they need when they run, so that help is quick."""

from pathlib import Path

DEFAULT_SPEC = Path("polybasis.yaml")
