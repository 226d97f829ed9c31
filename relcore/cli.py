"""The ``relcore`` command."""

import argparse
import io
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from relcore import __version__

_EXIT_CODES = """exit status:
  0  every value and verdict matches reference.csv (a paper's errors are findings, not failures)
  1  something drifted from reference.csv, and is named
  2  bad input"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    arguments = _parser().parse_args(argv)
    try:
        return _audit(arguments)
    except KeyboardInterrupt:
        print("relcore: interrupted", file=sys.stderr)
        return 130
    except (ValueError, OSError) as error:
        print(f"relcore: error: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="relcore", description="Recompute and audit papers on repairable standby systems."
    )
    parser.add_argument("--version", action="version", version=f"relcore {__version__}")
    audit = parser.add_subparsers(required=True, dest="command", metavar="COMMAND").add_parser(
        "audit",
        help="compute a verdict on every claim of the papers",
        description="Compute a verdict on every printed number, formula and statement.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    audit.add_argument("papers", nargs="*", metavar="PAPER", help="a key such as simon (default: all)")
    audit.add_argument("--data", type=Path, metavar="DIR", help="read a folder laid out like data/")
    audit.add_argument(
        "--format",
        choices=["table", "json", "csv", "markdown"],
        default="table",
        help="table (the default) gives the findings and the score, the others every claim",
    )
    audit.add_argument("--simulate", action="store_true", help="also simulate the disputed numbers")
    audit.add_argument(
        "--report", type=Path, metavar="DIR", help="write the verdicts, tables and figures to this folder"
    )
    return parser


def _audit(arguments: argparse.Namespace) -> int:
    # Imported here so that --help and --version answer at once.
    from relcore.audit.bundle import check_replaceable
    from relcore.audit.formats import FORMATS, as_table, drift_lines
    from relcore.papers import audit

    if arguments.report:
        check_replaceable(arguments.report)
    results = audit(*arguments.papers, data=arguments.data, simulate=arguments.simulate)
    if arguments.format == "table":
        terminal = sys.stdout.isatty()
        width = min(max(shutil.get_terminal_size().columns, 60), 120) if terminal else 100
        colour = terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        _write(as_table(results, width=width, colour=colour))
    else:
        _write(FORMATS[arguments.format](results))
        for line in drift_lines(results):
            print(f"relcore: drift: {line}", file=sys.stderr)
    if arguments.report:
        from relcore.display.report import write_report

        write_report(arguments.report, results, data=arguments.data, simulated=arguments.simulate)
        print(f"Report written: {arguments.report / 'index.html'}", file=sys.stderr)
    return int(any(result.drift for result in results))


def _write(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Claims hold Greek letters, which a legacy code page cannot.
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; keep the flush at exit from failing too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
