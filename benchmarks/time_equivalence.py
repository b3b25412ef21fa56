"""SFEPRAPY's office on one core. The peer's 1.3 ms a sample was measured in a separate run, not here."""

import json

from benchmarks.harness import hardware, print_table, run, verdict
from fireodds.examples import example_text

SAMPLES, PEER_SECONDS = 1_000_000, 1.3e-3

if __name__ == "__main__":
    print(hardware(), end="\n\n")
    cost = run(example_text("office-steel"), SAMPLES, repeats=2)
    minutes = json.loads(cost.output)["cases"][0]["outputs"]["equivalent_time"]["quantiles"]["0.8"]
    ratio = PEER_SECONDS * SAMPLES / cost.seconds
    rows = [
        ("80 % fractile", f"{minutes:.1f} min", "60 ± 3", verdict(abs(minutes - 60) <= 3)),
        (
            "Whole run",
            f"{1e6 * cost.seconds / SAMPLES:.1f} µs a sample, {ratio:.0f} times the peer",
            50,
            verdict(ratio >= 50),
        ),
    ]
    print_table([f"{SAMPLES:,} samples", "Measured", "Target", ""], rows)
