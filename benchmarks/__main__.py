"""Runs the benchmarks and prints their figures as a Markdown table."""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from benchmarks import suite, table

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(suite.PARTS)}; all by default")
parser.add_argument("--json", type=Path, help="keep the raw figures here, adding to any there")
options = parser.parse_args()
if unknown := set(options.parts) - suite.PARTS.keys():
    parser.error(f"no such part: {', '.join(sorted(unknown))}")

figures = json.loads(options.json.read_text()) if options.json and options.json.exists() else {}
for name in options.parts or suite.PARTS:
    print(f"Running {name}...", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="rfdocket-benchmark-") as folder:
        figures[name] = suite.PARTS[name](Path(folder))
    if options.json:
        options.json.write_text(json.dumps(figures, indent=1))
print(table.render(figures))
