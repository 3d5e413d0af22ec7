#!/usr/bin/env bash
# The least share of the corpus and the traps that must be right. Any false claim fails too.
set -euo pipefail
score() { python3 ../shared/yardstick/corpus.py "$@"; }

score --at-least 0.9826                  # 226 of 230
score --mode callbacks --at-least 0.9391 # 216
score --method conex --at-least 0.7391   # 170
score --traps --at-least 1
score --traps --mode callbacks --at-least 1
