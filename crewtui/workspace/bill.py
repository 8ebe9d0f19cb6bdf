"""A plan's objective item by item, and its use of each quota."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.schedule import Schedule
from models.evaluate.check import judge
from models.evaluate.effects import QuotaUse, quota_uses
from models.rules import Profile
from models.rules.pay import FARES


class BillItem(NamedTuple):
    key: str
    label: str
    amount: float  # hours, or a count
    cost: float


def is_surcharge(key: str) -> bool:
    """Fares and penalties, as against the pay that `[cost]` sets."""
    return key == FARES.key or key.startswith("penalty.")


def quota_label(use: QuotaUse, profile: Profile) -> str:
    return profile.label(use.key) + (f", {use.quota.base}" if use.quota.base else "")


def share_used(use: QuotaUse) -> float:
    """1 at the limit, and more beyond it."""
    used, allowed = (use.limit, use.used) if use.is_floor else (use.used, use.limit)
    return used / allowed if allowed > 0 else 2.0 if used > 0 else 1.0


class Bill(NamedTuple):
    """The `items` add up to the plan's cost. The quotas' charges count towards its objective only."""

    items: tuple[BillItem, ...] = ()
    quotas: tuple[tuple[str, QuotaUse], ...] = ()  # each with its label

    @classmethod
    def of(cls, pairings: Iterable[Pairing | None], schedule: Schedule, profile: Profile) -> "Bill":
        whole, sums = [pairing for pairing in pairings if pairing], dict[str, list[float]]()
        for pairing in whole:
            for key, amount, cost in judge(pairing, schedule, profile).pay.items:
                figures = sums.setdefault(key, [0.0, 0.0])
                figures[0] += amount
                figures[1] += cost
        items = [BillItem(key, profile.label(key), amount, round(cost, 6)) for key, (amount, cost) in sums.items()]
        items.sort(key=lambda item: (is_surcharge(item.key), item.key != FARES.key))
        uses = quota_uses(whole, schedule, profile)
        return cls(tuple(items), tuple((quota_label(use, profile), use) for use in uses))

    @property
    def quota_charge(self) -> float:
        return round(sum(use.charge for _, use in self.quotas), 6)

    @property
    def surcharges(self) -> Mapping[str, float]:
        """Fares, each penalty and each soft quota, by their keys."""
        soft = {use.key: use.charge for _, use in self.quotas if not use.is_hard}
        return {item.key: item.cost for item in self.items if is_surcharge(item.key)} | soft

    @property
    def is_plain(self) -> bool:
        """Whether the profile's keys alone explain the plan, so that short forms can leave the bill out."""
        return not self.surcharges and not any(use.key.startswith("quota.") for _, use in self.quotas)
