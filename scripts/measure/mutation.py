"""Plants faults with Yosys's `mutate`, and runs each past the bundle's own testbench.

A fault that passes goes to a model checker, which looks for inputs that show it.
"""

import argparse
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from measure.equivalence import Checker, Verdict
from measure.miter_text import SELECTOR_BITS
from measure.mutant import Mutant, plant
from measure.shared import DOCS, RICEMILL, renew_rows, run, table

PRESETS = sorted(path.stem for path in DOCS.parent.glob("golden/src/settings/presets/*.toml"))
CORES = {"default": "", **{preset: f"--preset {preset}" for preset in PRESETS}}
# Each design's flags. The name of a decoder ends in "decoder". The lattice has none.
DESIGNS = {
    **CORES,
    "ccsds121": "--codec ccsds121",
    **{f"{name}-decoder": flags for name, flags in CORES.items() if name != "auto-max"},
    "block": "--preset auto --channels 6 --host apb --host-fifo 16",
}
# The faults that may pass although they change the output, as a share of all.
ALLOWED = 3 / 1800
# Seconds. Most faults fail at once, and a proof is often quicker than the whole testbench.
QUICK_RUN, WHOLE_RUN = 1, 1200


def outcome(mutant: Mutant, checker: Checker, fault: int) -> str:
    if mutant.fails_within(fault, QUICK_RUN):
        return "caught"
    if checker.is_plainly_harmless(fault):
        return Verdict.HARMLESS
    return "caught" if mutant.fails_within(fault, WHOLE_RUN) else checker.verdict(fault)


def examine(name: str, folder: Path, given: argparse.Namespace) -> Counter[str]:
    run(RICEMILL, "generate", *DESIGNS[name].split(), "-o", folder)
    role = "decoder" if name.endswith("decoder") else "encoder"
    mutant = plant(folder, role, given.faults, given.seed)
    checker, count = Checker.of(folder, given.seconds), Counter({"planted": len(mutant.faults)})
    for fault in range(1, len(mutant.faults) + 1):
        found = outcome(mutant, checker, fault)
        count[found] += 1
        if found in [Verdict.REAL, Verdict.UNDECIDED]:
            print(f"{name}, fault {fault}: {found}: {mutant.describe(fault)}", flush=True)
    print(f"{name}: {', '.join(f'{n} {key}' for key, n in count.items())}", flush=True)
    return count


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("designs", nargs="*", help=f"of {', '.join(DESIGNS)}; all unless given")
    parser.add_argument("--faults", type=int, default=300, help="for each design")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=int, default=5, help="for an attempt of the checker")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="designs at once")
    parser.add_argument("--keep", type=Path, help="a new folder that keeps the bundles")
    parser.add_argument("--publish", action="store_true", help="renew these rows in the docs")
    given = parser.parse_args()
    if unknown := set(given.designs) - set(DESIGNS):
        parser.error(f"there is no design {unknown.pop()}")
    if not 0 < given.faults < 2**SELECTOR_BITS:
        parser.error(f"--faults must be from 1 to {2**SELECTOR_BITS - 1}")
    with TemporaryDirectory() as work:
        folder = (given.keep or Path(work)).resolve()
        names = given.designs or list(DESIGNS)
        with ThreadPoolExecutor(given.jobs) as pool:
            found = pool.map(lambda name: examine(name, folder / name, given), names)
            counts = dict(zip(names, found, strict=True))
    columns = ["planted", "caught", *Verdict]
    rows = [[name, *(count[key] for key in columns)] for name, count in counts.items()]
    shown = table(["Design", *(key.capitalize() for key in columns)], rows)
    print(shown)
    if given.publish:
        renew_rows("testbenches.md", "mutation", shown, list(DESIGNS))
    total = sum(counts.values(), Counter[str]())
    raise SystemExit(total[Verdict.REAL] > ALLOWED * total["planted"])


if __name__ == "__main__":
    main()
