"""`nr-port adapter`."""

import argparse
from importlib import resources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Save it as adapter.c; its first lines say how to compile and run it."


def run(arguments: argparse.Namespace) -> int:
    print((resources.files("nr_port") / "data" / "adapter.c").read_text(), end="")
    return 0
