"""Plans that are not built yet, so that their size can be refused before it is paid for."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from cachesim.model import limits
from cachesim.model.plan import Plan
from cachesim.model.sharing import share


@dataclass(frozen=True)
class Blueprint:
    """Upper bounds on the size of a plan, and the way to build it."""

    subfiles: int
    terms: int
    widest: int
    """The most terms in one message."""
    build: Callable[[], Plan]

    @classmethod
    def of(cls, plan: Plan) -> "Blueprint":
        """For a plan that exists already."""
        template = plan.template
        terms, widest = plan.users * plan.cuts.subfiles, 1
        if template is not None:
            terms, widest = len(template.role), int(template.counts.max(initial=1))
        return cls(plan.cuts.subfiles, terms, widest, lambda: plan)

    def check(self, users: int) -> None:
        """Refuse a plan past the limits."""
        subject = f"the plan would have {limits.approximate(self.subfiles)} subfiles and"
        limits.PLAN_TERMS.check(self.terms, subject)
        limits.PLAN_CELLS.check(users * self.subfiles, subject)


def mix(parts: Iterable[tuple[Fraction, Blueprint]]) -> Blueprint:
    """Memory sharing, for blueprints."""
    used = [(weight, part) for weight, part in parts if weight]
    return Blueprint(
        subfiles=sum(part.subfiles for _, part in used),
        terms=sum(part.terms for _, part in used),
        widest=max(part.widest for _, part in used),
        build=lambda: share([(weight, part.build()) for weight, part in used]),
    )


@dataclass(frozen=True)
class Claim:
    """What is put to the test: a plan, and the rate that it is said to have."""

    name: str
    blueprint: Blueprint
    rate: Fraction | None = None
    rate_without_redundancy: Callable[[int], Fraction] | None = None
    """The rate for a number of distinct files, once redundant messages are dropped."""
    facts: Mapping[str, str] = field(default_factory=dict)
    """The scheme's own parameters, for the report."""
