#!/usr/bin/env bash
# Has an unmodified train-model.perl write the model that `phraseloom train` makes of weighted links.
#
#   MOSES_HOME=... train-on-weighted-links.sh CORPUS_STEM F E LINKS ROOT_DIR [train-model.perl's flags]
set -euo pipefail
corpus=$1 source=$2 target=$3 links=$4 root=$5
shift 5

mkdir -p "$root/model"
cp "$links" "$root/model/aligned.weighted"

# Step 4 is Perl that cannot read j-i:p, so we write the word tables. That also checks every line,
# which matters because Moses' scripts would ignore a failing `extract`.
phraseloom lex --source "$corpus.$source" --target "$corpus.$target" --links "$links" --out "$root/model/lex"

"$(dirname "$0")/train-with-drop-ins.sh" -root-dir "$root" -corpus "$corpus" -f "$source" -e "$target" \
    -alignment weighted -reordering msd-bidirectional-fe -first-step 5 -last-step 7 "$@"
