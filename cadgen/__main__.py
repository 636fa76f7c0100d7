"""Runs the command line, as `python -m cadgen`."""

from cadgen.cli.main import run

if __name__ == "__main__":
    run()
