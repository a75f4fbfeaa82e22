"""The command line: `givens serve` and `givens solve`. Each imports what it needs, so that --help is quick."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from app import __version__
from app.cli.terminal import announcing_compilation, printable_json, spell_what_cannot_be_encoded
from app.errors import GivensError
from app.options import Extra, Options, Order, Task
from app.render.flags import offers
from app.solver.cpus import usable_cpus


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="givens", description="Solve linear systems by Givens rotations.")
    parser.add_argument("--version", action="version", version=f"givens {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the web page and the API")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=int, default=os.environ.get("PORT") or 8000, help="default: $PORT, or 8000")
    serve.set_defaults(run=_serve)

    solve = commands.add_parser("solve", help="solve the system in one or two files, or do a --task on a matrix")
    solve.add_argument("a", metavar="A_FILE", help="the whole system, or A alone; - for standard input")
    solve.add_argument("b", metavar="B_FILE", nargs="?", help="the right-hand side, if A_FILE lacks it")
    solve.add_argument("--task", choices=get_args(Task), help="what to find out about the matrix")
    solve.add_argument("--json", action="store_true", help="print the reply of the API")
    solve.add_argument(
        "--output", type=Path, metavar="FILE", help="also write x, or a task's result, to a .csv, .npy or .mtx file"
    )
    solve.add_argument("--exact", action=argparse.BooleanOptionalAction, help="insist on fractions, or on doubles")
    solve.add_argument("--prove", action=argparse.BooleanOptionalAction, help="prove each unknown's digits, or do not")
    solve.add_argument("--rank-tolerance", type=float, metavar="T", help="the relative noise of the entries")
    solve.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    solve.add_argument(
        "--assume",
        action="append",
        type=_assumption,
        metavar="TOPIC=READING",
        help="answer a question; may be repeated",
    )
    solve.add_argument(
        "--parameters", action="append", metavar="NAME", help="a letter that is no unknown; may be repeated"
    )
    solve.add_argument("--values", action="append", metavar="NAME=VALUE", help="a parameter's value; may be repeated")
    solve.add_argument("--model", metavar="EQUATION", help="fit this to a table's columns, as in 'y = a + b x'")
    solve.add_argument("--weights", metavar="W", help="each row's weight: a column, a formula in columns, or a list")
    solve.add_argument("--sigma", metavar="S", help="each row's known standard deviation, in the same forms")
    solve.add_argument("--confidence", type=float, metavar="P", help="of a fit's intervals; 0.95 if left out")
    solve.add_argument(
        "--predict", action="append", metavar="POINT", help="evaluate the model, as at x=5; may be repeated"
    )
    solve.add_argument(
        "--constraints", action="append", metavar="TEXT", help="as 'a + b = 1' or 'b >= 0'; may be repeated"
    )
    solve.add_argument("--nonnegative", action=argparse.BooleanOptionalAction, help="bound every unknown below by 0")
    solve.add_argument("--include", action="append", choices=get_args(Extra), help="more to print; may be repeated")
    solve.add_argument("--convention", choices=["positive", "lapack"], help="the signs in steps and qr")
    solve.add_argument("--order", choices=get_args(Order), help="the order of the rotations in steps and qr")
    solve.set_defaults(run=_solve)
    return parser


def _assumption(text: str) -> str:
    if not all(text.rpartition("=")):
        raise argparse.ArgumentTypeError("write TOPIC=READING, as the question gives it")
    return text


def _given(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if value is not None}


def _serve(arguments: argparse.Namespace) -> None:
    import uvicorn

    from app.web.application import create_app
    from app.web.protocol import WithoutUpgrades
    from app.web.settings import read_settings

    settings = read_settings()
    print("Loading the kernels. The first start compiles them, which takes about half a minute.", file=sys.stderr)
    uvicorn.run(
        create_app(settings),
        host=arguments.host,
        port=arguments.port,
        access_log=settings.access_log,
        server_header=False,
        http=WithoutUpgrades,
        ws="none",
        workers=1,  # Or uvicorn takes WEB_CONCURRENCY, which hosts set unasked. The service has its own workers.
    )


def _solve(arguments: argparse.Namespace) -> None:
    from app.cli.files import reading
    from app.cli.output import require_numbers, require_writable, write_main_result
    from app.pipeline import report
    from app.reading import validated
    from app.render.reply import as_json
    from app.render.terminal import for_terminal
    from app.web.settings import read_settings

    if arguments.output:
        require_writable(arguments.output, filter(None, (arguments.a, arguments.b)))
    limits = read_settings().limits()
    given = _given(arguments)
    options = validated(Options, {name: given[name] for name in Options.model_fields if name in given})
    with reading(arguments.a, arguments.b, options, limits) as found, announcing_compilation():
        if arguments.output and isinstance(found, tuple):
            require_numbers(found[0])
        answered = report(*found, limits) if isinstance(found, tuple) else found()
        printed = printable_json(as_json(answered).decode()) if arguments.json else for_terminal(answered, given)
    if arguments.output:
        write_main_result(arguments.output, answered)
    print(printed)


def main(argv: Sequence[str] | None = None) -> int:
    spell_what_cannot_be_encoded()
    arguments = _parser().parse_args(argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", str(usable_cpus()))  # It does not look at a container's quota.
    try:
        arguments.run(arguments)
    except GivensError as error:
        print(f"givens: {error.message}", *offers(error.choices, _given(arguments)), sep="\n", file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
