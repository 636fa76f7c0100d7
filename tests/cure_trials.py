"""Applies every cure of random faulty designs, as an outside program would: python -m tests.cure_trials."""

import argparse
import multiprocessing
import sys
import tempfile
import tomllib
import traceback
from collections import Counter
from copy import deepcopy
from pathlib import Path

import cadgen
from tests.faulty_designs import faulty
from tests.random_shafts import spoiled
from tests.support import check, toml_text


def with_cure(design, cure):
    """Follows the paths of a cure, as the JSON gives it, through the design as its file holds it."""
    design = tomllib.loads(toml_text(design))
    for change in deepcopy(cure["set"]):
        *way, last = change["path"]
        node = design
        for key in way:
            node = node[key] if isinstance(key, int) else node.setdefault(key, {})
        if change["value"] is None:
            del node[last]
        else:
            node[last] = change["value"]
    return design


def _tally(findings, severity=None):
    return Counter(finding["code"] for finding in findings if severity in (None, finding["severity"]))


def try_cures(folder, design):
    """Every error and warning has a cure; each cure removes it, and brings no new error. Gives the codes."""
    before, tried = check(folder, design).data()["findings"], Counter()
    for finding in before:
        assert finding["cures"] or finding["severity"] == "note", finding
        for cure in finding["cures"]:
            after = check(folder, with_cure(design, cure))._solved.solution.findings
            after = [{"code": each.code, "severity": each.severity} for each in after]
            assert cure["text"] in finding["message"]
            assert _tally(after)[finding["code"]] < _tally(before)[finding["code"]], (finding, cure, after)
            assert not _tally(after, "error") - _tally(before, "error"), (finding, cure, after)
            assert all(
                change["value"] <= 10
                for change in cure["set"]
                if change["path"][-1] == "ratio" and change["value"]
            )
            tried[finding["code"]] += 1
    return tried


def attempt(seed):
    with tempfile.TemporaryDirectory() as name:
        design = spoiled(seed, Path(name)) if seed % 8 == 5 else faulty(seed, Path(name))
        try:
            check(name, design)
        except cadgen.InputError:
            return Counter()
        return try_cures(name, design)


def _outcome(seed):
    try:
        return attempt(seed)
    except Exception:
        print(f"seed {seed}:\n{traceback.format_exc(-2)}", flush=True)
        return Counter(FAULT=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    args = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool() as pool:
        tried = sum(pool.imap_unordered(_outcome, range(args.first, args.first + args.count)), Counter())
    print(f"{tried.total() - tried['FAULT']} cures: {dict(tried.most_common())}")
    return "FAULT" in tried


if __name__ == "__main__":
    sys.exit(main())
