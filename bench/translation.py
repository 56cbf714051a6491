"""Trains each system, decodes with Moses, and compares its BLEU with the stock system's.

python bench/translation.py [--part dev] [--task tanaka] [SYSTEM...]
"""

import argparse
import io
import logging
import os
from pathlib import Path
from typing import NamedTuple

from isal import igzip
from sacrebleu.metrics import BLEU
from sacrebleu.significance import PairedTest

from common import (
    DATA,
    enter_corpus,
    giza_files,
    lines_of,
    peer,
    print_head,
    print_row,
    run,
    run_giza,
    unpacked,
)

TASKS = {"multi30k": "de", "tanaka": "ja"}
SEARCH = "-search-algorithm 1 -cube-pruning-pop-limit 200 -stack 200"
TEXT = "--source c.f --target c.e"


def _directions(root: str = ".", ending: str = ".gz") -> str:
    return " ".join(f"--{role} {path}" for role, path in giza_files(root, ending).items())


TRAIN = "phraseloom train --reordering none --lm lm --out model"
ISA = f"phraseloom isa {TEXT} --lm lm --out model"
BEST, NBEST = f"{TEXT} {_directions()}", f"{TEXT} {_directions(ending='NBEST')}"
SYSTEMS = {
    "stock": f"{TRAIN} {BEST}",
    **{
        method: f"{TRAIN} {BEST} --method {method}"
        for method in ("expand-final", "shrink-final", "coverage")
    },
    "10-best": f"phraseloom matrix {NBEST} --samples | {TRAIN}",
    **{f"matrix, prune {prune}": f"{TRAIN} {NBEST} --prune {prune}" for prune in (0.01, 0.1, 0.4)},
    "sc": f"{TRAIN} {TEXT} {_directions('sc')}",
    "sc and pc": f"{TRAIN} {TEXT} {_directions('sc')} --weights weights --weights-as feature",
    **{f"ISA, {count} iterations": f"{ISA} --iterations {count}" for count in (0, 1, 2)},
    "built-in, hard": f"phraseloom align {TEXT} --hard --records | {TRAIN}",
    "built-in, weighted (default)": f"{TRAIN} {TEXT}",
    "built-in, min-worth 0": f"{TRAIN} {TEXT} --min-worth 0",
}


class Result(NamedTuple):
    translations: list[str]
    rows: int
    seconds: float


def prepare(task: str, part: str) -> None:
    enter_corpus(task, TASKS[task])
    for name, language in ("input", TASKS[task]), ("reference", "en"):
        Path(name).write_bytes(unpacked(DATA / task / f"{part}.{language}.gz"))
    if not Path("lm").exists():
        run(f"{peer('MOSES_HOME', 'bin/lmplz')} -o 4 -S 200M -T . <c.e >lm.arpa")
        run(f"{peer('MOSES_HOME', 'bin/build_binary')} lm.arpa lm")


def filter_table(path: str) -> int:
    """Keeps the rows that the input can use, so that the decoder loads fast. Counts all of them."""
    sentences = [line.split() for line in Path("input").read_bytes().splitlines()]
    wanted = {
        b" ".join(words[k : k + n])
        for words in sentences
        for k in range(len(words))
        for n in range(1, 8)
    }
    rows, kept = 0, []
    with io.BufferedReader(igzip.open(path)) as table:
        for row in table:
            rows += 1
            if row[: row.index(b" |||")] in wanted:
                kept.append(row)
    Path(path).write_bytes(igzip.compress(b"".join(kept), 1))
    return rows


def try_system(command: str) -> Result:
    if "sc/giza" in command:
        run(f"phraseloom weigh {TEXT} --out weights")
        run_giza("sc", "-sentence-weights weights")
    elif "giza" in command:
        run_giza(flags="-alignment weighted")
    seconds = run(command).seconds
    rows = filter_table("model/phrase-table.gz")
    decoder = f"{peer('MOSES_HOME', 'bin/moses')} {SEARCH} -threads {os.cpu_count()} -v 0"
    run(f"{decoder} -f model/moses.ini <input >output")
    return Result(lines_of("output"), rows, seconds)


def compare(stock: Result, result: Result) -> tuple[float, float]:
    """BLEU, and the p of a paired bootstrap against the stock system."""
    systems = [("stock", stock.translations), ("system", result.translations)]
    metric = BLEU(tokenize="none", force=True, references=[lines_of("reference")])
    found = PairedTest(systems, {"BLEU": metric}, None, test_type="bs", n_samples=1000)()[1][
        "BLEU"
    ][1]
    return found.score, found.p_value


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", metavar="SYSTEM", help="the start of a name")
    parser.add_argument("--part", choices=["dev", "test"], default="test")
    parser.add_argument("--task", choices=TASKS, action="append")
    flags = parser.parse_args()
    logging.disable(logging.WARNING)
    names = [
        name for name in SYSTEMS if name == "stock" or name.startswith(tuple(flags.systems) or "")
    ]
    for task in flags.task or TASKS:
        prepare(task, flags.part)
        print_head(task, "BLEU", "p", "rows", "seconds, without GIZA++")
        results = {}
        for name in names:
            result = results[name] = try_system(SYSTEMS[name])
            bleu, p = compare(results["stock"], result)
            print_row(
                [
                    name,
                    f"{bleu:.2f}",
                    f"{p:.3f}" * (name != "stock"),
                    f"{result.rows:,}",
                    f"{result.seconds:.1f}",
                ]
            )
        if any(name.startswith("sc") for name in names):
            print(f"\nGIZA++ and mkcls took {run_giza('sc'):.0f} s.")


if __name__ == "__main__":
    main()
