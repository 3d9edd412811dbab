"""The `xlmort` command. Each subcommand imports what it needs, so that none waits for another's libraries."""

import argparse
import contextlib
import math
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from . import __version__
from .files import Problem, check_writable, write_whole

_HOSTS = ("excel", "libreoffice")
_STOCK_FLAGS = {
    "linf": "L",
    "k": "K",
    "temp": "T",
    "tmax": "tmax",
    "t50": "t50",
    "m": "M",
    "family": "family",
    "tmax_source": "source",
}


def _progress() -> Callable[[str], None]:
    """Speaks only once a run has become long, and then at most every two seconds."""
    last = time.monotonic()

    def report(text: str) -> None:
        nonlocal last
        if time.monotonic() - last > 2:
            last = time.monotonic()
            print(f"... {text}", file=sys.stderr, flush=True)

    return report


def _output(args: argparse.Namespace) -> Path | None:
    if args.output is None and args.json:
        return None
    path: Path = args.output or Path(f"{args.file.stem}-xlmort.xlsx")
    if path.exists() and args.file.exists() and path.samefile(args.file):
        raise Problem("the output is the input file, which is never changed; choose another name")
    if path.suffix.lower() != ".xlsx" and not path.is_dir():
        raise Problem(f"the output's name must end in .xlsx, and {path.name} does not")
    check_writable(path, args.force)
    return path


def _fill(args: argparse.Namespace) -> int:
    from .assessment import estimates, report, trend
    from .surveys.reading import read_survey
    from .surveys.survey import Options, SurveyError

    output, progress = _output(args), _progress()
    flags = {each.name: getattr(args, each.name) for each in fields(Options) if each.name != "progress"}
    try:
        survey = read_survey(args.file, Options(**flags, progress=progress))
    except SurveyError as error:
        raise Problem(f"{args.file}: {error}") from None
    stock = {name: getattr(args, flag) for flag, name in _STOCK_FLAGS.items() if getattr(args, flag) is not None}
    given = estimates.Given(stock, args.first, args.last)
    if len(survey.groups) > 1 and stock:
        survey.notes.append("The values given on the command line apply to every group that has none of its own.")
    results = []
    for group in survey.groups:
        results.append(estimates.assess(group, survey, given))
        progress(f"estimated {len(results):,} of {len(survey.groups):,} groups")
    survey.notes += trend.trend_notes(results)
    if output:
        from .workbooks.filling import survey_workbook
        from .workbooks.writing import render

        write_whole(output, render(survey_workbook(args.file.name, survey, results, given), progress))
    if args.json:
        print(report.as_json(survey, results))
    else:
        print(*report.as_lines(survey, results), f"Wrote {output}", sep="\n")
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
    from .hosts.doctor import HOSTS

    host = HOSTS[args.host]
    print(*(f"Wrote {path}" for path in host.install(args.into or host.default_folder())), sep="\n")
    print(f"Restart {host.NAME}, and type =PAULY_M(30,0.5,27) in any workbook. `xlmort doctor` checks the set-up.")
    return 0


def _uninstall(args: argparse.Namespace) -> int:
    from .hosts.doctor import HOSTS

    hosts = [HOSTS[args.host]] if args.host else [host for host in HOSTS.values() if args.into or host.is_present()]
    removed = [path for host in hosts for path in host.uninstall(args.into or host.default_folder())]
    print("\n".join(f"Removed {path}" for path in removed) or "Nothing of xlmort's was installed there.")
    return 0


def _doctor(args: argparse.Namespace) -> int:
    from .hosts.doctor import examine

    healthy = True
    for in_order, finding in examine(args.host, args.into):
        print(f"{'ok  ' if in_order else 'FAIL'} {finding}", flush=True)
        healthy &= in_order
    return int(not healthy)


def _number(lowest: float, rule: str) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = float(text.replace(",", ".") if len(text.partition(",")[2]) != 3 or text[0] == "0" else text)
        except ValueError:
            value = math.nan
        if not lowest < value < 1e9:
            raise argparse.ArgumentTypeError(f'"{text}" must be {rule}')
        return value

    return read


def _fill_flags(fill: argparse.ArgumentParser) -> None:
    above_zero, not_negative = _number(1e-9, "a number above 0"), _number(-1e-300, "a number, 0 or more")
    fill.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, .xlsx, .xlsm, .xls or .ods")
    fill.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="default: FILE-xlmort.xlsx, in this folder")
    fill.add_argument("--force", action="store_true", help="replace the output if it exists")
    fill.add_argument("--json", action="store_true", help="print JSON, and write a workbook only with -o")
    fill.add_argument(
        "--by", metavar="COLUMN", help="a result for each sample, year, month, cohort, sex, area or species"
    )
    stock = fill.add_argument_group("the stock")
    stock.add_argument("--linf", type=above_zero, help="asymptotic length, in the file's unit")
    stock.add_argument("--k", type=above_zero, help="growth coefficient, per year")
    stock.add_argument("--temp", type=_number(-273, "a temperature"), help="mean water temperature, in Celsius")
    stock.add_argument("--tmax", type=above_zero, help="maximum age, in years")
    stock.add_argument(
        "--tmax-source", choices=("stock", "database"), help="this stock's aged fish (assumed), or a species database"
    )
    stock.add_argument("--family", metavar="NAME", help="such as Sparidae; it sharpens M from growth")
    stock.add_argument("--t50", type=above_zero, help="age at maturity, in years")
    stock.add_argument("--m", type=above_zero, help="your own M, in place of the recommended one")
    stock.add_argument("--first", type=not_negative, help="first age or midpoint to fit; default: automatic")
    stock.add_argument("--last", type=not_negative, help="last age or midpoint to fit; default: automatic")
    reading = fill.add_argument_group("reading the file, where a guess is not safe")
    reading.add_argument("--unit", choices=("cm", "mm"), type=str.lower, help="of the lengths")
    reading.add_argument("--sheet", metavar="NAME")
    reading.add_argument("--layout", choices=("lengths", "ages", "fish", "stocks", "effort"))
    for name in ("length", "age", "count", "effort", "z"):
        reading.add_argument(f"--{name}-column", metavar="COLUMN", help="a heading or a letter")
    reading.add_argument("--width", type=above_zero, help="of the length classes")
    reading.add_argument("--classes", choices=("mid", "lower", "upper"), help="which point of a class its length is")
    reading.add_argument(
        "--counts", choices=("fish", "rate", "weight"), help="fish sampled; CPUE or percent; or weight"
    )
    reading.add_argument("--decimal", choices=("point", "comma"), help="for numbers such as 1,234")
    reading.add_argument("--dates", choices=("dmy", "mdy"), help="for dates such as 1/6/2021")
    reading.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1256")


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
        (_install, "add the functions to Excel or LibreOffice"),
        (_uninstall, "remove what install added"),
        (_doctor, "check the set-up in each spreadsheet program"),
    ):
        made = command(run, description, *(f"{run.__name__[1:]} {host}" for host in _HOSTS))
        made.add_argument("host", choices=_HOSTS, nargs=None if run is _install else "?")
        made.add_argument("--into", type=Path, metavar="FOLDER", help="the XLSTART folder, or the LibreOffice profile")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows code page has no ∞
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
