"""Two cores against one, memory against sample count, and what a cluster adds. `--billion` runs 10⁹ samples too."""

import json
import sys
import time
from collections.abc import Iterator

import distributed

import fireodds
from benchmarks.harness import hardware, hotel_room, measure, print_table, run, scratch, verdict
from fireodds.engine.plan import Plan
from fireodds.runs.cluster import Cluster

SUMMARY = 'keep = "summary"'


def cores() -> Iterator[tuple[str, ...]]:
    for name, study in {"every sample written": hotel_room(), "summary only": hotel_room(output=SUMMARY)}.items():
        one, two = (run(study, 40_000_000, count, repeats=2).seconds for count in (1, 2))
        yield name, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}", verdict(one / two >= 1.8)


def memory() -> Iterator[tuple[str, ...]]:
    for name, study in {"every sample written": hotel_room(), "summary only": hotel_room(output=SUMMARY)}.items():
        few, many = (run(study, count, 2, repeats=1).megabytes for count in (2_000_000, 20_000_000))
        yield name, f"{few:.0f} MB", f"{many:.0f} MB", verdict(many < 1000 and many <= 1.25 * few)


def _nothing(plan: Plan, index: int) -> int:
    return index


def overheads() -> Iterator[tuple[str, ...]]:
    with scratch() as folder:
        study = folder / "study.toml"
        for name, text in {"every sample written": hotel_room(), "summary only": hotel_room(output=SUMMARY)}.items():
            study.write_text(text, encoding="utf-8")
            command = ["-m", "fireodds", "run", study, "--samples", 20_000_000, "--shard", "1/1", "--force"]
            work, merge = (
                measure(command).seconds,
                measure(["-m", "fireodds", "merge", folder / "study.nc", "--force"]).seconds,
            )
            yield f"Compute 20 million samples into parts, {name}", f"{work:.1f} s"
            yield f"Merge and summarise them, {name}", f"{merge:.1f} s"
        plan = Plan(fireodds.load_study(study))
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1, "n_workers": 2}
    with distributed.Client(**local) as client:
        list(Cluster(client).compute(_nothing, plan, range(20)))
        start = time.perf_counter()
        list(Cluster(client).compute(_nothing, plan, range(1000)))
        yield "An empty task through a scheduler", f"{time.perf_counter() - start:.1f} ms"


def billion() -> Iterator[tuple[str, ...]]:
    cost = run(hotel_room(output=SUMMARY), 10**9, cores=2, repeats=1)
    case = json.loads(cost.output)["cases"][0]
    yield (
        f"{cost.seconds:.0f} s",
        f"{cost.megabytes:.0f} MB",
        f"{case['outputs']['peak_steel_temperature']['max']:.1f} °C",
    )


if __name__ == "__main__":
    print(hardware(), end="\n\n")
    print_table(["40 million samples", "One core", "Two cores", "Ratio", "1.8"], cores())
    print_table(["Peak memory", "2 million", "20 million", "Under 1 GB and within 25 %"], memory())
    print_table(["On one core", "Time"], overheads())
    if "--billion" in sys.argv:
        print_table(["10⁹ samples on two cores", "Peak memory", "Hottest bar"], billion())
