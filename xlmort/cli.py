"""The `xlmort` command. Each subcommand imports what it needs, so that none waits for another's libraries."""

import argparse
import contextlib
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from . import __version__
from .files import Problem, check_writable, unused_name, write_whole
from .settings import SETTINGS, Setting

_HOSTS = ("excel", "libreoffice")


def _progress() -> Callable[[str], None]:
    """Speaks only once a run has become long, and then at most every two seconds."""
    last = time.monotonic()

    def report(text: str) -> None:
        nonlocal last
        if time.monotonic() - last > 2:
            last = time.monotonic()
            print(f"... {text}", file=sys.stderr, flush=True)

    return report


def _fill(args: argparse.Namespace) -> int:
    from .analysis import Unsettled, analyse, check_output
    from .surveys.errors import Question

    output = args.output or (None if args.json else Path(f"{args.file.stem}-xlmort.xlsx"))
    if output and args.reading and not (args.output or args.force):
        output = unused_name(output)  # the usual name is likely that of the Reading sheet's own workbook
    if output:
        check_output(output, args.file, args.force)
    flags = {name: getattr(args, name) for name in SETTINGS}
    try:
        result = analyse(args.file, reading=args.reading, life_history=args.life_history, progress=_progress(), **flags)
    except Unsettled as error:
        offer = ""
        if output and isinstance(error.cause, Question):
            write_whole(asking := unused_name(output.with_name(f"{args.file.stem}-reading.xlsx")), error.workbook())
            offer = (
                f'\nOr answer in {asking}, which was just written; save it, and run again with --reading "{asking}".'
            )
        raise Problem(f"{args.file}: {error}{offer}") from None
    if output:
        result.save(output, args.force)
    print(result.as_json() if args.json else f"{result}\nWrote {output}")
    return 0


def _templates(args: argparse.Namespace) -> int:
    from .hosts import lambda_workbook
    from .workbooks.templates import TEMPLATES
    from .workbooks.writing import render

    contents = {args.folder / name: render(build()) for name, build in TEMPLATES.items()}
    contents[args.folder / lambda_workbook.FILE] = lambda_workbook.build()
    changed = {
        path: content for path, content in contents.items() if not path.is_file() or path.read_bytes() != content
    }
    for path in changed:
        path.parent.mkdir(parents=True, exist_ok=True)
        check_writable(path, args.force)
    for path, content in changed.items():
        write_whole(path, content)
    print(*contents, sep="\n")
    return 0


def _cell(text: str) -> Any:
    """An argument as a cell would hold it. Spaces or semicolons make a column."""
    if len(parts := text.split(";") if ";" in text else text.split()) > 1:
        return [_cell(part) for part in parts]
    with contextlib.suppress(ValueError):
        return float(text)
    return text


def _explain(args: argparse.Namespace) -> int:
    from . import CellError, call

    cells = [_cell(text) for text in args.arguments]
    explanation = call("XLMORT_EXPLAIN", args.name, *cells)
    if isinstance(explanation, CellError):
        raise Problem(explanation.reason)
    texts = [row[0] for row in explanation] if isinstance(explanation, list) else [explanation]
    print("\n\n".join(map(str, texts)).replace(" \n", "\n"))
    result = call(args.name, *cells) if cells else None
    if isinstance(result, list) and not isinstance(explanation, list):
        print(
            *("\t".join(f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row) for row in result),
            sep="\n",
        )
    return int(isinstance(result, CellError))


def _functions(args: argparse.Namespace) -> int:
    from .functions import reference

    if args.markdown:
        sys.stdout.buffer.write(f"{reference.markdown()}\n".encode())  # a file, so UTF-8 on any console
    else:
        print(reference.plain_list())
    return 0


def _install(args: argparse.Namespace) -> int:
    from .hosts import pythons
    from .hosts.doctor import HOSTS

    if pythons.is_from_the_store():
        raise Problem(pythons.STORE)
    if args.into and not args.host:
        raise Problem("with --into, say which program it is for: excel or libreoffice")
    names = [args.host] if args.host else [name for name, host in HOSTS.items() if host.is_present()]
    if not names and sys.platform != "win32":
        raise Problem("LibreOffice was not found, and the Excel add-in runs only on Windows")
    for host in map(HOSTS.__getitem__, names or ["excel"]):
        folder = args.into or host.default_folder()
        print(*(f"Wrote {path}" for path in host.install(folder)), sep="\n")
        print(f"Restart {host.NAME}. Look for xlmort at the top of its window, or type =PAULY_M(30,0.5,27) in a cell.")
        for caution in host.cautions(folder):
            print(f"Warning: {caution}")
    print("`xlmort doctor` checks the set-up.")
    return 0


def _uninstall(args: argparse.Namespace) -> int:
    from .hosts.doctor import HOSTS

    hosts = [HOSTS[args.host]] if args.host else [host for host in HOSTS.values() if args.into or host.is_present()]
    removed = [path for host in hosts for path in host.uninstall(args.into or host.default_folder())]
    print("\n".join(f"Removed {path}" for path in removed) or "Nothing of xlmort's was installed there.")
    return 0


def _doctor(args: argparse.Namespace) -> int:
    from .hosts.doctor import examine, write_report

    healthy, lines = True, []
    for in_order, finding in examine(args.host, args.into):
        lines.append(f"{'ok  ' if in_order else 'FAIL'} {finding}")
        print(lines[-1], flush=True)
        healthy &= in_order
    print(f"This report is in {write_report(lines)}. If you ask for help, send that file.")
    return int(not healthy)


def _add_flag(group: Any, setting: Setting) -> None:
    def read(text: str) -> Any:
        try:
            return text if setting.repeats else setting.read(text)
        except Problem as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    metavar = setting.metavar or "|".join(setting.choices) or None
    action = "append" if setting.repeats else "store"
    group.add_argument(
        setting.flag, type=read, action=action, metavar=metavar, help=setting.help + "; repeatable" * setting.repeats
    )


def _fill_flags(fill: argparse.ArgumentParser) -> None:
    fill.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, .xlsx, .xlsm, .xls or .ods")
    fill.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="default: FILE-xlmort.xlsx, in this folder")
    fill.add_argument("--force", action="store_true", help="replace the output if it exists")
    fill.add_argument("--json", action="store_true", help="print JSON, and write a workbook only with -o")
    fill.add_argument("--reading", type=Path, metavar="RESULT.xlsx", help="take the settings from its Reading sheet")
    stock = fill.add_argument_group("the stock")
    stock.add_argument("--life-history", type=Path, metavar="FILE", help="a table of L∞, K and the rest for each group")
    reading = fill.add_argument_group("reading the file, where a guess is not safe")
    for setting in SETTINGS.values():
        _add_flag(stock if setting.key else reading, setting)


def _parser() -> argparse.ArgumentParser:
    def helped(description: str, *examples: str) -> dict[str, Any]:
        epilog = "examples:\n" + "\n".join(f"  xlmort {example}" for example in examples)
        return {"description": description, "epilog": epilog, "formatter_class": argparse.RawDescriptionHelpFormatter}

    def command(run: Callable[[argparse.Namespace], int], description: str, *examples: str) -> argparse.ArgumentParser:
        made = commands.add_parser(
            run.__name__[1:], help=description, allow_abbrev=False, **helped(description, *examples)
        )
        made.set_defaults(run=run)
        return made

    lengths = "fill lengths.csv --linf 42 --k 0.45 --temp 27"
    about = "Natural, total and fishing mortality of fish, in your spreadsheet."
    parser = argparse.ArgumentParser("xlmort", **helped(about, lengths, "install excel", "explain PAULY_M 30 0.5 27"))
    parser.add_argument("--version", action="version", version=f"xlmort {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    examples = lengths, "fill ages.xlsx --tmax 14 --by river -o rivers.xlsx", "fill stocks.csv --unit mm --json"
    _fill_flags(command(_fill, "make a workbook from your survey file", *examples))
    templates = command(_templates, "write the template workbooks", "templates", "templates coursework")
    templates.add_argument("folder", type=Path, nargs="?", default=Path("templates"), metavar="FOLDER")
    templates.add_argument("--force", action="store_true", help="replace files that differ from the templates")
    examples = "explain PAULY_M", "explain PAULY_M 30 0.5 27", 'explain CATCH_CURVE_Z "1 2 3 4" "80 41 19 11"'
    explain = command(_explain, "show a function's result with its working", *examples)
    explain.add_argument("name", metavar="NAME")
    explain.add_argument("arguments", nargs="*", metavar="ARG", help='quote a column of numbers; "" skips one')
    functions = command(_functions, "list the worksheet functions", "functions")
    functions.add_argument("--markdown", action="store_true", help="print the whole reference page")
    for run, description in (
        (_install, "add the functions and buttons to Excel or LibreOffice"),
        (_uninstall, "remove what install added"),
        (_doctor, "check the set-up in each spreadsheet program"),
    ):
        made = command(run, description, *(f"{run.__name__[1:]} {host}" for host in _HOSTS))
        made.add_argument("host", choices=_HOSTS, nargs="?", help="default: each that is on this computer")
        made.add_argument("--into", type=Path, metavar="FOLDER", help="the XLSTART folder, or the LibreOffice profile")
    return parser


def _keep_every_sign() -> None:
    """Output to a file or a pipe is UTF-8, as a console's is. Windows would use a code page, which has no ∞ or −."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


def main(argv: Sequence[str] | None = None) -> int:
    _keep_every_sign()
    args = _parser().parse_args(argv)
    try:
        return int(args.run(args))
    except BrokenPipeError:
        return 0
    except (Problem, OSError) as error:
        print(f"xlmort: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
