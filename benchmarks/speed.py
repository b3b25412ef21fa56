"""Whole runs on one core against the scalar loop."""

from benchmarks.harness import hardware, hotel_room, measure, print_table, run, verdict

if __name__ == "__main__":
    print(hardware(), end="\n\n")
    yardstick = float(measure(["-m", "benchmarks.yardstick"]).output)
    ratio = 3e6 / run(hotel_room(), 3_000_000).seconds / yardstick
    rows = [("3 million samples", f"{ratio:.1f} times {yardstick:,.0f} a second", 8, verdict(ratio >= 8))]
    print_table(["Whole run", "Measured", "Target", ""], rows)
