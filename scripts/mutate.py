"""Shows whether the tests notice a wrong operator. This is mutation testing, on a seeded sample.

    python scripts/mutate.py cadgen/machining --tests tests/machining --count 30 --seed 1

A mutant is the source with one operator swapped: + and -, * and /, < and >, or min and max. An import hook
makes the swap in a forked process, so no file changes. Only the tests that reach the line are run, the
quickest first, until one fails. Each mutant ends in one of four ways, and only the first counts as caught:

    caught        A test fails with the swap, and passes without it.
    survived      Every test that reaches the line passes. Write a test, unless the swap is harmless.
    not reached   No test runs the line.
    out of time   No test failed within the limit. Try it again with --only and a higher --limit.

The first run records which lines each test reaches, and keeps that in the system's temporary folder. Tests
that are marked slow are left out. What a test runs in another process is neither recorded nor mutated.
The script needs `fork`, so it does not run on Windows.
"""

import argparse
import ast
import hashlib
import importlib
import json
import os
import random
import resource
import signal
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path

import coverage
import pytest

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "cadgen"
CACHE = Path(tempfile.gettempdir(), f"cadgen-mutate-{os.getuid()}")
PRELOADED = ["scipy.interpolate", "scipy.optimize", "scipy.stats", "ezdxf", "shapely", "playwright.sync_api"]
"""These are imported once, before any fork, since they take longer to import than most tests take to run."""
MAXIMUM_MEMORY = 4 * 2**30
"""A wrong size can ask for a huge array. Beyond this many bytes, that fails and leaves the machine usable."""

OPERATOR_PAIRS = [(ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.Lt, ast.Gt), (ast.LtE, ast.GtE)]
NAME_PAIRS = [("min", "max"), ("minimum", "maximum"), ("argmin", "argmax")]
OPPOSITE = {one: other for a, b in OPERATOR_PAIRS + NAME_PAIRS for one, other in [(a, b), (b, a)]}
NOT_NUMBERS = (ast.JoinedStr, ast.List, ast.ListComp, ast.Tuple, ast.Set)


def is_text_or_list(node):
    return isinstance(node, NOT_NUMBERS) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def swap(node):
    """Swaps the node's operator in place, and tells whether it had one to swap.

    Joining text or lists is left alone: that swap only raises a TypeError, which would flatter the tests.
    """
    match node:
        case ast.BinOp(left, op, right) | ast.AugAssign(left, op, right) if type(op) in OPPOSITE:
            if is_text_or_list(left) or is_text_or_list(right):
                return False
            node.op = OPPOSITE[type(op)]()
        case ast.Compare(ops=[*_, op]) if type(op) in OPPOSITE:
            node.ops[-1] = OPPOSITE[type(op)]()
        case ast.Call(func=ast.Name(id=name)) if name in OPPOSITE:
            node.func.id = OPPOSITE[name]
        case ast.Call(func=ast.Attribute(attr=name)) if name in OPPOSITE:
            node.func.attr = OPPOSITE[name]
        case _:
            return False
    return True


def parse(file):
    return ast.parse((ROOT / file).read_text("utf-8"))


@dataclass(frozen=True)
class Mutant:
    """Names one swap. `file` is relative to the checkout, and `index` counts the nodes of `ast.walk`."""

    file: str
    line: int
    index: int

    def tree(self):
        tree = parse(self.file)
        swap(list(ast.walk(tree))[self.index])
        return tree

    def change(self):
        before, after = (list(ast.walk(tree))[self.index] for tree in (parse(self.file), self.tree()))
        return f"{ast.unparse(before)}  ->  {ast.unparse(after)}"


def files_in(paths, pattern):
    """Lists the files that are named, and those in the named folders, relative to the checkout."""
    files = {file for path in paths for file in (path.rglob(pattern) if path.is_dir() else [path])}
    return sorted(file.relative_to(ROOT).as_posix() for file in files)


def all_mutants(files):
    return [
        Mutant(file, node.lineno, index)
        for file in files
        for index, node in enumerate(ast.walk(parse(file)))
        if swap(node)
    ]


class MutantImporter(SourceFileLoader):
    """Finds and loads the one mutated module. It neither reads nor writes cached bytecode."""

    def __init__(self, mutant):
        module = mutant.file.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        super().__init__(module, str(ROOT / mutant.file))
        self.mutant = mutant

    def find_spec(self, name, path, target=None):
        if name != self.name:
            return None
        spec = PathFinder.find_spec(name, path)
        spec.loader = self
        return spec

    def get_code(self, name):
        return compile(self.mutant.tree(), self.path, "exec")


def in_fork(function, *arguments, limit=None):
    """Returns the function's JSON result from a silent child, or None after `limit` seconds of CPU time."""
    with tempfile.TemporaryFile("w+") as result:
        if (child := os.fork()) == 0:
            try:
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                resource.setrlimit(resource.RLIMIT_DATA, (MAXIMUM_MEMORY, MAXIMUM_MEMORY))
                signal.setitimer(signal.ITIMER_PROF, limit or 0)
                json.dump(function(*arguments), result)
                result.flush()
                os._exit(0)
            except BaseException:
                sys.excepthook(*sys.exc_info())
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == -signal.SIGPROF:
            return None
        if status != 0:
            sys.exit(f"The process that ran {function.__name__} ended with status {status}.")
        result.seek(0)
        return json.load(result)


def run_pytest(arguments, plugin):
    with tempfile.TemporaryDirectory() as folder:
        options = ["-q", "--tb=no", "-p", "no:cacheprovider", "-m", "not slow", f"--basetemp={folder}/tests"]
        return pytest.main([*options, *arguments], plugins=[plugin])


class LineRecorder:
    """Is a pytest plugin that gives each test and each fixture its own coverage context."""

    def __init__(self):
        self.coverage = coverage.Coverage(data_file=None, config_file=False, include=f"{PACKAGE}/*")
        self.contexts, self.seconds, self.not_passed = {}, Counter(), set()

    def pytest_fixture_setup(self, fixturedef):
        self.coverage.switch_context(fixturedef.argname)

    def pytest_runtest_call(self, item):
        self.coverage.switch_context(item.nodeid)
        self.contexts[item.nodeid] = [item.nodeid, *item.fixturenames]

    def pytest_runtest_logreport(self, report):
        self.seconds[report.nodeid] += report.duration
        if not report.passed:
            self.not_passed.add(report.nodeid)


def record_lines(test_file):
    """Returns, for each test that passes, its time and the lines of each source file that it reaches."""
    recorder = LineRecorder()
    with recorder.coverage.collect():
        status = run_pytest([test_file], recorder)
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        print(f"{test_file} fails without a mutant. Only its passing tests are used.", file=sys.stderr)
    data = recorder.coverage.get_data()
    lines_in_context = defaultdict(lambda: defaultdict(list))
    for path in data.measured_files():
        file = Path(path).relative_to(ROOT).as_posix()
        for line, contexts in data.contexts_by_lineno(path).items():
            for context in contexts:
                lines_in_context[context][file].append(line)
    records = {}
    for test, contexts in recorder.contexts.items():
        if test not in recorder.not_passed:
            lines = defaultdict(list)
            for context in contexts:
                for file, numbers in lines_in_context[context].items():
                    lines[file] += numbers
            records[test] = {"seconds": recorder.seconds[test], "lines": lines}
    return records


def coverage_map(test_files):
    """Returns `record_lines` of all the files. A file is run again only if it or the package has changed."""
    sources = b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    CACHE.mkdir(exist_ok=True)
    records = {}
    for file in test_files:
        cached = CACHE / hashlib.sha256(sources + file.encode() + (ROOT / file).read_bytes()).hexdigest()
        if not cached.exists():
            print(f"Recording the lines that {file} reaches.", file=sys.stderr)
            cached.write_text(json.dumps(in_fork(record_lines, file)))
        records |= json.loads(cached.read_text())
    return records


def runs_at_import(mutant):
    functions = (node for node in ast.walk(parse(mutant.file)) if isinstance(node, ast.FunctionDef))
    return not any(node.body[0].lineno <= mutant.line <= node.end_lineno for node in functions)


def tests_that_reach(mutant, records):
    """Lists the tests, the quickest first. Every test that uses a module reaches its constants."""
    is_constant = runs_at_import(mutant)
    users = [test for test, record in records.items() if mutant.file in record["lines"]]
    tests = [test for test in users if is_constant or mutant.line in records[test]["lines"][mutant.file]]
    return sorted(tests, key=lambda test: records[test]["seconds"])


class OrderedRun:
    """Is a pytest plugin that runs only the given tests, in their order, and notes what fails."""

    def __init__(self, tests):
        self.tests, self.failures = tests, []

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[test] for test in self.tests if test in by_name]

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.failures.append(report.nodeid)


def failures(tests, mutant=None):
    """Runs the tests until one fails, and returns a list with that one, or an empty list."""
    if mutant:
        sys.meta_path.insert(0, MutantImporter(mutant))
    run = OrderedRun(tests)
    status = run_pytest(["-x", *sorted({test.partition("::")[0] for test in tests})], run)
    # If the mutant breaks an import, pytest fails before it runs any test.
    return [] if status == pytest.ExitCode.OK else (run.failures or tests)[:1]


def judge(mutant, records, limit):
    """Returns how the mutant ends, and a remark on the tests."""
    tests = tests_that_reach(mutant, records)
    if not tests:
        return "not reached", ""
    failed = in_fork(failures, tests, mutant, limit=limit)
    if not failed:
        return "out of time" if failed is None else "survived", f"{len(tests)} tests reach it"
    if in_fork(failures, failed):
        del records[failed[0]]
        print(f"{failed[0]} fails without a mutant, so it is left out.", file=sys.stderr)
        return judge(mutant, records, limit)
    return "caught", f"by {failed[0]}"


def read_arguments():
    def path(text):
        return Path(text).resolve(strict=True)

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sources", type=path, nargs="+", help="the folders or files in cadgen/ to mutate")
    parser.add_argument("--tests", type=path, nargs="+", default=[ROOT / "tests"], help="folders or files")
    parser.add_argument("--count", type=int, default=30, help="how many mutants to sample (default: 30)")
    parser.add_argument("--seed", type=int, default=1, help="the same source and seed give the same sample")
    parser.add_argument("--limit", type=float, default=30, help="seconds of CPU for a mutant (default: 30)")
    parser.add_argument("--only", type=int, nargs="+", help="try only the mutants with these numbers")
    return parser.parse_args()


def main():
    arguments = read_arguments()
    os.chdir(ROOT)
    sys.path.insert(0, str(ROOT))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for module in PRELOADED:
        importlib.import_module(module)

    mutants = all_mutants(files_in(arguments.sources, "*.py"))
    random.Random(arguments.seed).shuffle(mutants)
    records = coverage_map(files_in(arguments.tests, "test_*.py"))
    outcomes = Counter()
    for number, mutant in enumerate(mutants[: arguments.count], start=1):
        if arguments.only and number not in arguments.only:
            continue
        outcome, remark = judge(mutant, records, arguments.limit)
        outcomes[outcome] += 1
        print(f"{number:3} {outcome:11} {mutant.file}:{mutant.line} {remark}", flush=True)
        if outcome != "caught":
            print(f"{'':15} {mutant.change()}", flush=True)
    print(
        f"The tests caught {outcomes['caught']} of {outcomes.total()} mutants, sampled from {len(mutants)} "
        f"with seed {arguments.seed}. Survived: {outcomes['survived']}. "
        f"Not reached: {outcomes['not reached']}. Out of time: {outcomes['out of time']}."
    )


if __name__ == "__main__":
    main()
