"""Seeded edits of what is still to come, and what must hold after each repair."""

from tests.models.random_freezes import past


def edited(schedule, plan, dice, number):
    """In turn, a leg is retracted, flown once more a day later, or retimed. One in four is of a crew on its way."""
    now = plan.freeze or 0
    on_its_way = [one for one in plan.pairings if one.departure < now < one.duties[-1][-1].departure - 180]
    pairings = on_its_way if on_its_way and number % 4 == 3 else plan.pairings
    coming = [segment.leg for pairing in pairings for segment in pairing.segments if segment.departure > now + 180]
    leg = dice.choice(coming)
    minutes = 1440 if number % 3 == 1 else dice.choice([-1, 1]) * dice.randrange(15, 181, 5)
    moved = leg._replace(departure=leg.departure + minutes, arrival=leg.arrival + minutes)
    if number % 3 == 0:
        return schedule.without([leg.id])
    return schedule.edited([moved._replace(id=f"new{number}") if number % 3 == 1 else moved])


class Watch:
    """It follows a plan through its repairs."""

    def __init__(self, schedule, plan):
        self.flown = self._flown(schedule, plan)
        self.shapes = self._shapes(plan)  # by every name that has been given
        self.last = dict(self.shapes)

    def _flown(self, schedule, plan):
        return sorted(filter(None, (past(pairing, schedule, plan.freeze) for _, pairing in plan.crews)))

    def _shapes(self, plan):
        return {name: pairing.outline(plan.period) for name, pairing in zip(plan.names, plan.pairings, strict=True)}

    def broken(self, schedule, plan):
        """The promises that this next plan breaks."""
        shapes, names = self._shapes(plan), {shape: name for name, shape in self.last.items()}
        tests = {
            "the past has changed": self._flown(schedule, plan) != self.flown,
            "an untouched pairing has a new name": any(names.get(one, name) != name for name, one in shapes.items()),
            "a name was given again": any(self.shapes.setdefault(name, one) != one for name, one in shapes.items()),
        }
        self.last = shapes
        return [promise for promise, is_broken in tests.items() if is_broken]
