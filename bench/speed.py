"""Whole processes, each beside its peer on the same cores.

python bench/speed.py [train] [drop-ins] [symmetrize] [weights] [align] [raw]
"""

import shutil
import sys
from pathlib import Path

from common import (
    Cost,
    enter_europarl,
    median_cost,
    peer,
    print_head,
    print_row,
    run,
    train_model_perl,
)

TEXT = "--source c.f --target c.e"
MODEL = "-alignment grow-diag-final-and -reordering msd-bidirectional-fe"
OUR_RUNS = 5


def report(work: str, against: str, theirs: Cost, command: str) -> None:
    ours = median_cost(command, OUR_RUNS)
    times = [
        f"{theirs.seconds:.2f}",
        f"{ours.seconds:.2f}",
        f"**{theirs.seconds / ours.seconds:.1f}×**",
    ]
    print_row([work, against, *times, f"{theirs.megabytes:.0f}", f"{ours.megabytes:.0f}"])


def stock_steps(first: int, last: int, flags: str = "") -> Cost:
    return run(train_model_perl(f"{MODEL} -first-step {first} -last-step {last} {flags}"))


def directions(kind: str) -> str:
    return f"--forward forward.{kind}.gz --reverse reverse.{kind}.gz"


def train() -> None:
    shutil.rmtree("model", ignore_errors=True)
    theirs = stock_steps(3, 7)
    for kind, name in ("A3", "1-best"), ("nbest", "10-best"):
        command = f"phraseloom train {TEXT} {directions(kind)} --out {kind}"
        report(f"`train`, {name}", "steps 3 to 7", theirs, command)
    report(
        "`train-model`",
        "steps 3 to 7",
        theirs,
        f"phraseloom train-model -corpus c -f f -e e {MODEL} -do-steps 3-7 -model-dir ours",
    )


def drop_ins() -> None:
    stock = peer("MOSES_HOME", "bin")
    run(f"phraseloom moses-bin bin; phraseloom lex {TEXT} --links c.links --out lex")
    for way in "forward", "reverse":
        run(f"for n in {{1..10}}; do gzip -cd {way}.A3.gz; done >{way}.ten")
    symal = "-d forward.ten -i reverse.ten | {}/symal -a=grow -d=yes -f=yes -b=yes >links.ten"
    theirs = run(f"{peer('MOSES_HOME', 'scripts/training/giza2bal.pl')} {symal.format(stock)}")
    report(
        "`giza2bal \\| symal`, ten copies", "stock", theirs, f"bin/giza2bal {symal.format('bin')}"
    )

    def both(work: str, command: str) -> None:
        report(f"`{work}`", "stock", run(f"{stock}/{command}"), f"bin/{command}")

    extract = "extract c.e c.f c.links x 7 orientation --model wbe-msd"
    both("extract", extract)
    both("extract --GZOutput", f"{extract} --GZOutput")
    run("for name in x x.inv x.o; do sort $name >$name.sorted; done")
    both("score", "score x.sorted lex.f2e direct")
    run("bin/score x.inv.sorted lex.e2f /dev/stdout --Inverse | sort >inverse")
    both("consolidate", "consolidate direct inverse table")
    both(
        "lexical-reordering-score",
        "lexical-reordering-score x.o.sorted 0.5 r. --model 'wbe msd wbe-msd-bidirectional-fe'",
    )


def symmetrize() -> None:
    theirs = median_cost(train_model_perl(f"{MODEL} -do-steps 3"), 3)
    for method in "expand-final", "coverage":
        command = f"phraseloom symmetrize {directions('A3')} --method {method} --out links"
        report(f"`symmetrize --method {method}`", "step 3", theirs, command)


def weights() -> None:
    programs = peer("MOSES_HOME", "bin")
    model = f"{programs}/lmplz -o 3 -S 200M -T . <c.$side >lm; "
    model += f"{programs}/query -v sentence lm <c.$side >scores"
    report(
        "`weigh`",
        "lmplz and query",
        run(f"for side in f e; do {model}; done"),
        f"phraseloom weigh {TEXT} --out weights",
    )
    for side in "f", "e":
        run(f"mkdir -p ten; for n in {{1..10}}; do cat c.{side}; done >ten/c.{side}")
    for folder, name in (".", ""), ("ten", ", ten copies"):
        no_classes = f"cd {folder}; rm -rf corpus; mkdir corpus; touch corpus/{{f,e}}.vcb.classes"
        theirs = median_cost(
            f"{no_classes}; {train_model_perl('-last-step 1 -external-bin-dir .')}", 3
        )
        report(
            f"`giza-corpus`{name}",
            "step 1 without mkcls",
            theirs,
            f"cd {folder}; phraseloom giza-corpus {TEXT} --out snt",
        )


def align() -> None:
    pairs = zip(*(Path(name).read_bytes().splitlines() for name in ("c.f", "c.e")), strict=True)
    Path("records").write_bytes(b"".join(b"%s ||| %s\n" % pair for pair in pairs))
    command = f"{peer('FAST_ALIGN')} -i records -d -o -v"
    report(
        "`align`",
        "fast_align, both ways",
        run(f"{command} >links; {command} -r >links"),
        "phraseloom align --input records --out links",
    )


def raw() -> None:
    shutil.rmtree("raw", ignore_errors=True)
    flags = f"-root-dir raw -external-bin-dir {peer('GIZA_BIN')}"
    tables, reordering = stock_steps(1, 6, flags), stock_steps(7, 7, flags)
    whole = Cost(tables.seconds + reordering.seconds, tables.megabytes)
    report("`train` on raw text", "steps 1 to 7", whole, f"phraseloom train {TEXT} --out text")
    report("`isa`", "steps 1 to 6", tables, f"phraseloom isa {TEXT} --out isa")


def main() -> None:
    parts = {
        "train": train,
        "drop-ins": drop_ins,
        "symmetrize": symmetrize,
        "weights": weights,
        "align": align,
        "raw": raw,
    }
    if not set(sys.argv[1:]) <= parts.keys():
        sys.exit(__doc__)
    enter_europarl()
    print_head("work", "peer", "peer, s", "ours, s", "ratio", "peer, MB", "ours, MB")
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
