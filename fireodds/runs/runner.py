"""A whole run: every block computed or found, and assembled into a result."""

import logging
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from fireodds.base.errors import InputError, byte_size
from fireodds.engine.execution.assembly import assemble, attributes
from fireodds.engine.execution.plan import Part, Plan
from fireodds.engine.execution.rounds import Rounds
from fireodds.engine.results.result import Result
from fireodds.runs import destination, netcdf
from fireodds.runs.parts import Parts, with_seed
from fireodds.runs.workers import Item, Threads, Workers
from fireodds.study.study import Study

log = logging.getLogger("fireodds")

MOST_BYTES_IN_MEMORY = 4 * 10**9


@dataclass(frozen=True)
class Runner:
    """`progress` is told the blocks done and the blocks in all."""

    workers: Workers = field(default_factory=Threads)
    progress: Callable[[int, int], None] = lambda done, total: None

    def in_memory(self, study: Study) -> Result:
        rounds, plan = Rounds(), Plan(with_seed(study))
        while True:
            if plan.result_bytes > MOST_BYTES_IN_MEMORY:
                raise InputError(
                    f"the result would take {byte_size(plan.result_bytes)} of memory, and the limit is "
                    f'{byte_size(MOST_BYTES_IN_MEMORY)}; give an output file, or set keep = "summary" under [output]'
                )
            result = Result(attributes(plan))
            with closing(self.workers.compute(Plan.compute, plan, range(len(plan.blocks)))) as parts:
                assemble(plan, self.counted(parts, len(plan.blocks)), result)
            if (larger := rounds.after(plan.study, result)) is None:
                return result
            plan = Plan(larger)

    def to_file(self, study: Study, output: Path, force: bool = False) -> None:
        """An earlier file at `output` stays as it is until the new one is complete."""
        destination.check_replaceable(output, study, force)
        with destination.sole_writer(output) as draft, destination.explained(output):
            parts = Parts.beside(output, study)
            self.finish(parts, draft, output)

    def finish(self, parts: Parts, draft: Path, output: Path) -> None:
        """Write the result from the parts, computing those that are missing, and then remove them."""
        rounds = Rounds()
        try:
            while larger := self._round(parts, draft, output, rounds):
                log.info(f"Not yet precise enough; going on with {larger.samples:,} samples")
                parts = Parts(parts.folder, larger)
        except InputError:
            parts.remove_if_empty()
            raise
        draft.replace(output)
        parts.remove()

    def _round(self, parts: Parts, draft: Path, output: Path, rounds: Rounds) -> Study | None:
        plan = Plan(parts.study)
        destination.check_room(output, plan.result_bytes + max(plan.parts_bytes - sum(parts.stored().values()), 0))
        with (
            closing(self.blocks(plan, parts, range(len(plan.blocks)))) as blocks,
            netcdf.writing(draft, attributes(plan)) as result,
        ):
            # The summary reads back a result that has no tally, so that one is better left in the cache.
            assemble(plan, netcdf.flushed_after_each(blocks, draft) if plan.tallied else blocks, result)
            return rounds.after(plan.study, result)

    def blocks(self, plan: Plan, parts: Parts, indices: Sequence[int]) -> Generator[Part, None, None]:
        """The blocks in order, from their files where those are sound."""
        stored = parts.stored()
        missing = [index for index in indices if index not in stored]
        if found := len(indices) - len(missing):
            log.info(f"Found {found:,} of {len(indices):,} blocks already computed in {parts.folder.parent}")
        with closing(self.workers.compute(Plan.compute, plan, missing, parts.save)) as computed:
            for index in self.counted(indices, len(indices)):
                part = parts.load(index) if index in stored else next(computed)
                if part is None:
                    log.warning(f"Block {index} is damaged; computing it again")
                    (part,) = self.workers.compute(Plan.compute, plan, [index], parts.save)
                yield part

    def counted(self, items: Iterable[Item], total: int) -> Iterator[Item]:
        self.progress(0, total)
        for done, item in enumerate(items, 1):
            yield item
            self.progress(done, total)
