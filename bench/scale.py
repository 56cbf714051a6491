"""Time, memory and temporary disk on Europarl grown 10 and 100 times.

python bench/scale.py [moses] [train] [align] [isa]
"""

import os
import shlex
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

from common import DATA, SHARED, enter, print_head, print_row, run, train_model_perl, unpacked

PAIRS = 10_000
TEXT = "--source c.f --target c.e --temp-dir out/temp"
COMMANDS = {
    "moses": (
        [10],
        lambda: train_model_perl(
            "-do-steps 4-7 -model-dir out -alignment-file c -alignment links"
            " -reordering msd-bidirectional-fe"
        ),
    ),
    "train": (
        [10, 100, 10],  # A shared machine's speed drifts, so the short run is made on both sides.
        lambda: f"phraseloom train {TEXT} --links c.links --memory 1500M --out out/model",
    ),
    "align": ([10, 100], lambda: f"phraseloom align {TEXT} --out links"),
    "isa": ([1, 10], lambda: f"phraseloom isa {TEXT} --out out/model"),
}


def enter_grown(copies: int) -> None:
    enter(f"europarl-{copies}")
    if not Path("c.links").exists():
        for side, language in ("f", "fr"), ("e", "en"):
            words = [
                sys.executable,
                SHARED / "tools/grow_corpus.py",
                copies,
                DATA / f"europarl/train.{language}.gz",
            ]
            run(f"{shlex.join(map(str, words))} >c.{side}")
        Path("c.links").write_bytes(unpacked(DATA / "europarl/aligned.gz") * copies)


def is_table(path: str) -> bool:
    """Ours have temporary names until they are whole."""
    if ".phraseloom" in path:
        return not path.startswith("out/temp/")
    return os.path.basename(path).startswith(("lex", "reordering", "phrase-table.gz"))


def temporary_bytes() -> int:
    """Everything under out/ but the tables."""
    total = 0
    for folder, _, names in os.walk("out"):
        for name in names:
            with suppress(OSError):
                if not is_table(f"{folder}/{name}"):
                    total += os.path.getsize(f"{folder}/{name}")
    return total


def measure(name: str, copies: int) -> None:
    enter_grown(copies)
    shutil.rmtree("out", ignore_errors=True)
    os.mkdir("out")
    disk = 0
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(run, COMMANDS[name][1]())
        while wait([running], timeout=0.5).not_done:
            disk = max(disk, temporary_bytes())
    seconds, megabytes = running.result()
    each = seconds / (copies * PAIRS) * 1e6
    print_row(
        [
            name,
            f"{copies * PAIRS:,}",
            f"{seconds:.1f}",
            f"{each:.0f}",
            f"{megabytes:.0f}",
            disk >> 20,
        ]
    )
    shutil.rmtree("out")


def main() -> None:
    if not set(sys.argv[1:]) <= COMMANDS.keys():
        sys.exit(__doc__)
    print_head("work", "pairs", "seconds", "µs a pair", "memory, MB", "temporary disk, MB")
    for name in sys.argv[1:] or COMMANDS:
        for copies in COMMANDS[name][0]:
            measure(name, copies)


if __name__ == "__main__":
    main()
