#!/usr/bin/env bash
# Runs an unmodified train-model.perl on phraseloom's drop-ins. It writes the stock model.
#
#   MOSES_HOME=... train-with-drop-ins.sh [train-model.perl's flags]
#
# The script finds its programs through its own real path. So that Moses' folder stays as it is,
# this runs a copy of the scripts beside the drop-ins. To switch for good instead, run
# `phraseloom moses-bin $MOSES_HOME/bin --replace`.
set -euo pipefail
: "${MOSES_HOME:?must name the folder of Moses}"

moses=$(mktemp -d)
trap 'rm -rf "$moses"' EXIT
mkdir "$moses/scripts" "$moses/bin"
cp -RL "$MOSES_HOME/scripts/training" "$MOSES_HOME/scripts/generic" "$moses/scripts"
ln -s "$(cd "$MOSES_HOME" && pwd)"/bin/* "$moses/bin"
phraseloom moses-bin "$moses/bin" --replace --quiet
ln -sf "$moses/bin/giza2bal" "$moses/scripts/training/giza2bal.pl"

perl "$moses/scripts/training/train-model.perl" "$@"
