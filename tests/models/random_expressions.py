"""Seeded expressions over every fact and every construct, with constants that small random schedules lie around."""

TIMES_OF_DAY = ["2:30", "06:00", "12:00", "18:15"]
AIRPORTS = ["'AAA'", "'BBB'", "'CCC'", "'DDD'"]
WORK = {"flying": ["2:00", "4:00", "7:00"], "leg_count": ["1", "2", "3"], "deadhead_count": ["0", "1"]}
NUMBERS = {
    "leg": {"block": ["1:30", "2:30", "200"], "departs": TIMES_OF_DAY, "arrives": TIMES_OF_DAY, "pilots": ["2", "3"]}
    | {"fare": ["0", "50"], "weekday": ["2", "5", "6"], "load": ["0.3", "0.75"]},
    "connection": {"length": ["0:45", "1:00", "3:00"]},
    "duty": WORK
    | {"length": ["3:00", "6:00", "9:00"], "deadheading": ["0", "2:00"], "flight_duty": ["3:00", "6:00"]}
    | {"flight_duty_limit": ["7:00", "8:00"], "reports": TIMES_OF_DAY, "releases": TIMES_OF_DAY},
    "rest": {"length": ["10:00", "14:00", "24:00"]},
    "pairing": WORK | {"days": ["1", "2", "3"], "away": ["8:00", "20:00", "36:00"], "duty_count": ["1", "2"]},
}
TEXTS = {
    "leg": {"origin": AIRPORTS, "destination": AIRPORTS, "id": ["'L1'", "'L4'"], "flight": ["'07'", "'2'"]}
    | {"fleet": ["'320'", "''"], "aircraft": ["'T1'", "'T2'", "''"], "cabin": ["'full'", "''", "'g'"]},
    "connection": {"airport": AIRPORTS},
    "duty": {"base": AIRPORTS[:2], "origin": AIRPORTS, "destination": AIRPORTS},
    "rest": {"base": AIRPORTS[:2], "airport": AIRPORTS},
    "pairing": {"base": AIRPORTS[:2]},
}
TRUTHS = {"leg": ["deadhead"], "connection": ["changes_aircraft"], "rest": ["at_base"]}
PARTS = {
    "connection": {"before": "leg", "after": "leg"},
    "duty": {"first": "leg", "last": "leg"},
    "rest": {"before": "duty", "after": "duty"},
}
SEQUENCES = {"duty": {"legs": "leg"}, "pairing": {"legs": "leg", "duties": "duty", "rests": "rest"}}


class Writer:
    """`things` are (prefix, kind) for the subject and for the variables of the loops around."""

    def __init__(self, dice, weekdays=True):
        self.dice, self.weekdays = dice, weekdays
        self.defined = {kind: [] for kind in NUMBERS}  # names of truths

    def thing(self, things):
        prefix, kind = things[-1] if self.dice.random() < 0.8 else self.dice.choice(things)
        while kind in PARTS and self.dice.random() < 0.35:
            name, kind = self.dice.choice(list(PARTS[kind].items()))
            prefix += f"{name}."
        return prefix, kind

    def fact(self, table, things):
        """A fact, and a constant of its order."""
        prefix, kind = self.thing(things)
        name = self.dice.choice([name for name in table[kind] if self.weekdays or name != "weekday"])
        return prefix + name, self.dice.choice(table[kind][name])

    def loop(self, things, depth, body):
        prefix, kind = self.thing(things)
        if kind not in SEQUENCES or len(things) > 2:
            return None
        name, item = self.dice.choice(list(SEQUENCES[kind].items()))
        inner = [*things, (f"x{len(things)}.", item)]
        condition = f" if {self.truth(inner, 0)}" if self.dice.random() < 0.4 else ""
        return f"{body(inner, depth - 1)} for x{len(things)} in {prefix}{name}{condition}"

    def number(self, things, depth=2):
        return self.measure(things, depth)[0]

    def measure(self, things, depth):
        fact, usual = self.fact(NUMBERS, things)
        if depth <= 0 or self.dice.random() < 0.3:
            return fact, usual
        if self.dice.random() < 0.25 and (
            loop := self.loop(things, depth, self.dice.choice([self.number, self.truth]))
        ):
            return f"sum({loop})", self.dice.choice(["1", "2", "4:00"])
        other, truth = self.number(things, depth - 1), self.truth(things, depth - 1)
        forms = [f"({fact} + {other} / 7)", f"({fact} * 1.5 - {usual} / 3)", f"min({fact}, {other}, 5:00)"]
        forms += [f"max({fact}, -{other})", f"abs({usual} - {fact})", f"({fact} if {truth} else {other})"]
        forms += [
            f"({fact} * ({truth}))",
            f"(({truth}) and {fact})",
            f"({fact} or {other})",
            f"({fact} + 1) * 0.1 * 10",
        ]
        return self.dice.choice(forms), usual

    def truth(self, things, depth=2):
        dice, throw = self.dice, self.dice.random()
        if depth > 0 and throw < 0.25:
            first, second = self.truth(things, depth - 1), self.truth(things, depth - 1)
            return dice.choice([f"({first} and {second})", f"({first} or {second})", f"(not ({first}) or {second})"])
        if depth > 0 and throw < 0.5 and (loop := self.loop(things, depth, self.truth)):
            return f"{dice.choice(['any', 'all', 'not any'])}({loop})"
        prefix, kind = self.thing(things)
        if dice.random() < 0.25 and (names := [*TRUTHS.get(kind, ()), *self.defined[kind]]):
            return dice.choice(["", "not "]) + prefix + dice.choice(names)
        if dice.random() < 0.25:
            (fact, usual), (other, another) = self.fact(TEXTS, things), self.fact(TEXTS, things)
            forms = [f"== {usual}", f"!= {usual}", f"< {usual}", f"!= {other}", f">= {other}"]
            return f"{fact} {dice.choice([*forms, f'in [{usual}, {another}]', f'not in [{usual}, {other}]'])}"
        value, usual = self.measure(things, depth - 1)
        if dice.random() < 0.15:
            return f"{usual} / 2 <= {value} < {usual} * 2"
        sign = dice.choice(["<", "<=", "<=", ">", ">=", ">=", "==", "!="])
        return f"{value} {sign} {usual}" if dice.random() < 0.8 else f"{usual} {sign} {value}"

    def definitions(self):
        """The `[define]` table."""
        table = {}
        for number, kind in enumerate(sorted(self.dice.choices(list(NUMBERS), k=2), key=list(NUMBERS).index)):
            table.setdefault(kind, {})[f"odd{number}"] = self.truth([("", kind)], 1)
            self.defined[kind].append(f"odd{number}")
        return table
