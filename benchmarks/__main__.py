"""Print a Markdown table of all benchmarks, or of those named: `python -m benchmarks startup`."""

import compileall
import sys

import cachesim
from benchmarks.cases import BENCHMARKS

# An installed package has its byte code. An editable one may not, if Python is told to write none.
compileall.compile_dir(cachesim.__path__[0], quiet=1)

print("| Work | Figures | Ratio | Target | Met |\n|---|---|---|---|---|")
missed = 0
for benchmark in BENCHMARKS:
    if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
        for work, figures, ratio, relation, target in benchmark():
            met = ratio >= target if relation == ">=" else ratio <= target
            missed += not met
            shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}"
            cells = [work, figures, f"{shown}×", f"{relation} {target}×", "yes" if met else "NO"]
            print(f"| {' | '.join(cells)} |", flush=True)
sys.exit(1 if missed else 0)
