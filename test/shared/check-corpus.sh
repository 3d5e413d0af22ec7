#!/usr/bin/env bash
# The least share of the corpus and the traps that must be right. Any false claim fails too.
set -euo pipefail
score() { python3 ../shared/yardstick/corpus.py "$@"; }

score --at-least 0.9956                 # 229 of 230
score --mode callbacks --at-least 0.9782 # 225
score --method interior --at-least 0.9739 # 224
score --method conex --at-least 0.913    # 210
score --traps --at-least 1
score --traps --mode callbacks --at-least 1
