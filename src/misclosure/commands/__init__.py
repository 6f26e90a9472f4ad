"""The `misclosure` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from misclosure.commands.console import prepare_console, say
from misclosure.errors import MisclosureError

SUMMARIES = {
    "open": "copy the book to a folder of your own and open it in JupyterLab",
    "progress": "show your marks on every sheet of your copy, from the saved notebooks",
    "adjust": "adjust a network from a table or a GNU Gama file",
    "assign": "write a personal exercise sheet for each student of a class",
    "grade": "grade returned sheets and write a gradebook and feedback",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand and return its exit status."""
    prepare_console()
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="misclosure", description="A textbook and exercise kit on network adjustment."
    )
    subparsers = parser.add_subparsers(dest="command", required=True)
    for name, summary in SUMMARIES.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        # Only the chosen module is imported, so that `adjust` starts quickly.
        if words[:1] == [name]:
            command = import_module(f"misclosure.commands.{name}")
            command.add_arguments(subparser)
    jupyter_flags: list[str] = []
    if words[:1] == ["open"]:
        words, jupyter_flags = command.separate_jupyter_flags(words)
    elif words[:1] == ["adjust"]:
        words = command.join_dashed_values(words)
    arguments = parser.parse_args(words)
    arguments.jupyter_flags = jupyter_flags
    try:
        return command.run(arguments)
    except MisclosureError as error:
        say(f"misclosure: {error}", sys.stderr)
        return 1
