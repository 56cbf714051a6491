"""Alignment error on the gold data, beside GIZA++, fast_align and, if it is installed, eflomal."""

import shutil

from common import (
    GOLD_LANGUAGES,
    enter_gold,
    giza_files,
    lines_of,
    peer,
    print_head,
    print_row,
    run,
    run_giza,
    write_lines,
)
from phraseloom import Corpus, GroupingOptions, LinkOptions, align, evaluate, isa, symmetrize

DEV_PAIRS = 105
TEXT = Corpus("c.f", "c.e")


def joined(forward: str, reverse: str, method: str = "grow-diag-final-and") -> list[str]:
    return symmetrize(
        Corpus("c.f", "c.e", forward=forward, reverse=reverse), options=LinkOptions(method)
    ).lines


def aligners() -> dict[str, list[str]]:
    run_giza()
    write_lines("records", map("{} ||| {}".format, lines_of("c.f"), lines_of("c.e")))
    fast_align = f"{peer('FAST_ALIGN')} -i records -d -o -v"
    run(f"{fast_align} >forward; {fast_align} -r >reverse")
    links = {"GIZA++": joined(**giza_files()), "fast_align": joined("forward", "reverse")}
    if shutil.which("eflomal-align"):
        run(
            "eflomal-align -i records -f forward -r reverse --overwrite"
            " --source-prefix 4 --target-prefix 4"
        )
        links |= {
            f"eflomal, 4 characters, {method}": joined("forward", "reverse", method)
            for method in ("grow-diag", "grow-diag-final-and")
        }
    links["`align`"] = align(TEXT).lines
    for count in 0, 1, 2, 4:
        links[f"`isa --iterations {count}`"] = isa(
            TEXT, options=GroupingOptions(iterations=count), links_only=True
        ).lines
    return links


def error(links: list[str], first: int) -> str:
    corpus = Corpus(lines_of("c.f")[first:], lines_of("c.e")[first:], links[first:])
    return f"{100 * (evaluate(corpus, lines_of('gold')[first:]).aer or 0):.1f}"


def main() -> None:
    rows: dict[str, list[str]] = {}
    for language in GOLD_LANGUAGES:
        enter_gold(language)
        for name, links in aligners().items():
            rows.setdefault(name, []).append(f"{error(links, DEV_PAIRS)} ({error(links, 0)})")
    print_head("AER on test (on dev and test)", *GOLD_LANGUAGES)
    for name, cells in rows.items():
        print_row([name, *cells])


if __name__ == "__main__":
    main()
