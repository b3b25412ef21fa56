"""What a kernel keeps of a member's temperatures, and when it may stop.

A member has probes, such as a bar's axis. After each stretch of `STEPS` steps the kernel hands over each probe's
trace, and the probe's record is brought up to date. Times are counted in steps here.
"""

import math
from typing import NamedTuple

from fireodds.base.arrays import Array, Real
from fireodds.base.jit import inlined
from fireodds.models.kernels.gas import STEP, STEPS, TAKEN, fill_gas
from fireodds.models.kernels.lanes import Rows, any_lane, maximum, minimum, rows_of, where

# Further rows of a clock: when the fire ends, and from when its gas never heats up again.
END, CALM = 2, 3

# The rows of a probe's record; its temperatures at the output times follow from HISTORY on.
LIMIT, PEAK, PEAK_AT, LIMIT_AT, HISTORY = 0, 1, 2, 3, 4

# Over a month at the usual step. A sample that needs more is reported as not computed.
MOST_STEPS = 2**20


class Work(NamedTuple):
    """All that a kernel reads and writes. The arrays from `fires` to `clocks` have one entry for each group of lanes,
    `records` has one for each group and probe, and `gas` and `traces` serve one stretch at a time."""

    curve: int
    table: Array
    fires: Array
    members: Array
    kinds: Array
    initial: Array
    clocks: Array
    gas: Array
    traces: Array
    records: Array
    times: Array
    awaited: int


@inlined
def next_gas(work: Work, group: int) -> Rows:
    """The gas temperatures of a group's next stretch."""
    gas = rows_of(work.gas, 0)
    fill_gas(work.curve, rows_of(work.fires, group), work.table, rows_of(work.clocks, group), gas)
    return gas


@inlined
def watch(work: Work, group: int, hottest: Real) -> bool:
    """Take in a stretch, and say whether any lane needs another.

    A lane ends when its fire is calm and each of its first `awaited` probes has passed its peak. With none awaited,
    it ends when its first probe reaches the limit. `hottest` is the highest temperature in the member and the gas.
    """
    clock, probes, times = rows_of(work.clocks, group), len(work.traces), work.times
    now = clock[TAKEN] + STEPS
    unsettled = now - 0.5 < clock[CALM]
    for probe in range(probes):
        trace, record = rows_of(work.traces, probe), rows_of(work.records, group * probes + probe)
        _follow_peak(clock, trace, record)
        if any_lane((record[PEAK] >= record[LIMIT]) & (record[LIMIT_AT] > now)):
            _find_limit(clock, trace, record)
        for index in range(len(times)):
            _read_history(trace, record, HISTORY + index, times[index] / clock[STEP] - clock[TAKEN])
        if probe < work.awaited:
            unsettled = unsettled | ~_has_peaked(trace, record[PEAK], rows_of(work.initial, group)[0], hottest)
        trace[0] = trace[STEPS]
    if work.awaited == 0:
        unsettled = rows_of(work.records, group * probes)[LIMIT_AT] > now
    clock[END] = where((now < clock[END]) & ~unsettled, now, clock[END])
    clock[TAKEN] = now
    needed = maximum(clock[END], times[-1] / clock[STEP]) if len(times) else clock[END]
    return any_lane((now < needed) & (now < MOST_STEPS))


@inlined
def _has_peaked(trace: Rows, peak: Real, initial: Real, hottest: Real) -> Real:
    """Conduction adds no peaks: under a fire that rises and falls once, so does every point of the member. A probe
    that has warmed and then fallen for a whole stretch is therefore done. One that hardly warms is done when
    nothing is left that is hotter."""
    falling = (trace[STEPS] < trace[0]) & (trace[STEPS] < trace[STEPS - 1]) & (peak > initial + 1)
    return falling | ~(hottest - 0.01 > peak)


@inlined
def _follow_peak(clock: Rows, trace: Rows, record: Rows) -> None:
    peak, peak_at, taken, end = record[PEAK], record[PEAK_AT], clock[TAKEN], clock[END]
    running, at = taken < end, taken
    cut_off = any_lane(running & (end < taken + STEPS))
    for step in range(1, STEPS + 1):
        value, at = trace[step], at + 1
        if cut_off:
            # A fire may end inside a step.
            value = where(at - 1 < end, value + minimum(end - at, 0) * (value - trace[step - 1]), peak)
        peak, peak_at = maximum(value, peak), where(value > peak, at, peak_at)
    # A temperature that is not a number stays so to the end of its trace.
    record[PEAK] = where(running, where(trace[STEPS] < math.inf, peak, math.nan), record[PEAK])
    record[PEAK_AT] = where(running, minimum(peak_at, end), record[PEAK_AT])


@inlined
def _find_limit(clock: Rows, trace: Rows, record: Rows) -> None:
    limit, found = record[LIMIT], record[LIMIT_AT]
    for step in range(STEPS):
        share = where(trace[step] >= limit, 0, (limit - trace[step]) / (trace[step + 1] - trace[step]))
        reached = (maximum(trace[step], trace[step + 1]) >= limit) & (record[PEAK] >= limit)
        found = where(reached, minimum(found, clock[TAKEN] + step + share), found)
    record[LIMIT_AT] = found


@inlined
def _read_history(trace: Rows, record: Rows, row: int, position: Real) -> None:
    inside = (position >= 0) & (position <= STEPS)
    if any_lane(inside):
        value = trace[0]
        for step in range(STEPS):
            between = trace[step] + (position - step) * (trace[step + 1] - trace[step])
            value = where(position > step, between, value)
        record[row] = where(inside, value, record[row])
