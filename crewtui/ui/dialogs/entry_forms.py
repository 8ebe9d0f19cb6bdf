"""The forms for rules, penalties, quotas, definitions, airports' values and `crewed`."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from crewtui.text import counted
from crewtui.ui.dialogs.draft_form import Draft, DraftForm, Slot, Texts
from crewtui.ui.state.session import Session
from models.domain.schedule import Period
from models.evaluate.listings import own_columns, validate
from models.rules import Entry, Profile, ProfileError
from models.rules.airports import AIRPORT_KEYS
from models.rules.entries import FIELDS, LONGEST_NAME
from models.rules.expressions.completion import Completion, completions
from models.rules.expressions.translation import Expression
from models.rules.mistakes import Place, suggestion

THINGS = {
    "leg": "each leg, operated or ridden",
    "connection": "the wait between two legs of a duty",
    "duty": "the legs between two rests",
    "rest": "the time between two duties",
    "pairing": "the whole trip, from base to base",
}
MEASURES = {
    "pairings": "their number",
    "crew_days": "their calendar days, summed",
    "credit": "their credit, summed",
    "crews_a_day": "for each day, the pairings that touch it",
}
EXAMPLES = {  # a condition, a requirement and a cost
    "leg": ("deadhead", "block <= 5:00", "block / 10"),
    "connection": ("changes_aircraft", "length >= 0:45", "2 * (1:20 - length)"),
    "duty": ("reports < 6:00", "flying <= 8:00", "(length - 11:00) / 2"),
    "rest": ("not at_base", "length >= 12:00", "(12:00 - length) / 2"),
    "pairing": ("days >= 4", "deadhead_count <= 2", "50 * deadhead_count"),
}
QUOTA_HINTS = {
    "bases": "optional: ATH, SKG",
    "days": "optional: 4, 5",
    "at_most": "40; for credit, 700:00",
    "at_least": "optional; it needs a cost",
    "at_most_on": "optional: 2026-05-30=60",
    "cost": "optional: makes it soft",
}
UNNAMED = "unnamed"  # so that a draft can be tried before it has a name
Reader = Callable[[Expression], object]
READERS: dict[str, Reader] = {"when": Expression.condition, "require": Expression.tests, "cost": Expression.amount}


def _on_one_line(text: str) -> str:
    return re.sub(r"\s*[\r\n\t]\s*", " ", text).strip()


def _words(name: str, words: Callable[[], Mapping[str, str]]) -> Callable[[Texts, int], Sequence[Completion]]:
    """Offers for the last word of a field."""

    def offers(texts: Texts, cursor: int) -> list[Completion]:
        text = texts[name]
        word = re.split(r"[,+\s]", text)[-1]
        fitting = ((one, about) for one, about in words().items() if one.lower().startswith(word.lower()))
        return [Completion(one, about, len(text) - len(word), len(text)) for one, about in fitting]

    return offers


def _choice(name: str, label: str, text: str, words: Mapping[str, str], help: str) -> Slot:
    def check(texts: Texts) -> None:
        if texts[name].strip().lower() not in words:
            raise ValueError(f"one of {', '.join(words)}")

    def offers(texts: Texts, cursor: int) -> Sequence[Completion]:
        if texts[name].strip().lower() in words:  # the others stay in view
            return [Completion(word, about, 0, len(texts[name])) for word, about in words.items()]
        return _words(name, lambda: words)(texts, cursor)

    return Slot(name, label, text, "", help, check, offers)


class Forms:
    """Each form's answer is a draft that fits the present flights."""

    def __init__(self, session: Session) -> None:
        self.session, self.profile, self.schedule = session, session.state.profile, session.state.schedule
        self.columns = own_columns(self.schedule) if self.schedule.legs else None
        self.has_weekdays = self.schedule.period is not Period.DAILY
        self.airports = cache(self._airports)

    def _airports(self) -> dict[str, str]:
        departures = Counter(leg.origin for leg in self.schedule.legs)
        ranked = sorted(self.schedule.airports, key=lambda airport: -departures[airport])
        return {airport: counted(departures[airport], "departure") for airport in ranked}

    def _checked(self, profile: Profile, key: str, entry: Entry | None = None) -> Draft:
        validate(self.schedule, profile)
        return Draft(profile, key, entry)

    def _expression(self, slot: Slot, read: Reader, *, required: bool, kind: str = "") -> Slot:
        """Unless `kind` is given, the field `on` says what it speaks of."""

        def kind_in(texts: Texts) -> str:
            return kind or texts["on"].strip().lower()

        def check(texts: Texts) -> None:
            if not (text := texts[slot.name]).strip() and required:
                raise ValueError("it is needed")
            if text.strip() and kind_in(texts) in THINGS:
                vocabulary = self.profile.vocabulary(self.columns, self.has_weekdays)
                read(Expression(Place("", slot.name, text), kind_in(texts), vocabulary))

        def offers(texts: Texts, cursor: int) -> list[Completion]:
            return completions(texts[slot.name], cursor, kind_in(texts), self.profile, self.columns)

        return slot._replace(text=_on_one_line(slot.text), check=check, offers=offers, is_expression=True)

    def entry(self, kind: str, model: Entry | None = None, *, as_copy: bool = False) -> DraftForm:
        """A new entry, a change of `model`, or a copy of it."""
        replacing = model.key if model and not as_copy else ""
        taken = set(self.profile.keys(kind)) - {replacing}

        def check_name(texts: Texts) -> None:
            if not 0 < len(name := " ".join(texts["name"].split())) <= LONGEST_NAME:
                raise ValueError(f"1 to {LONGEST_NAME} letters")
            if f"{kind}.{name}" in taken:
                raise ValueError(f"another {kind} has this name")

        def draft(texts: Texts) -> Draft:
            entry = Entry.parse(kind, {**texts, "name": texts["name"].strip() or UNNAMED})
            if model and replacing and not model.enabled:
                entry = entry.with_value("enabled", False)
            return self._checked(self.profile.with_entry(entry, replacing), entry.key, entry)

        name = f"{model.name} 2" if model and as_copy else model.name if model else ""
        slots = [Slot("name", "Name", name, "", f"What faults, bills and exports call this {kind}.", check_name)]
        slots += self._quota_slots(model) if kind == "quota" else self._expression_slots(kind, model)
        heading = f"Edit the {kind}" if replacing else f"New {kind}"
        heading += ", which is switched off" if model and replacing and not model.enabled else ""
        focus = [slot.name for slot in slots].index("at_most") if kind == "quota" else len(slots) - 1
        return DraftForm(heading, slots, draft, self.session, focus if replacing else 0)

    def _expression_slots(self, kind: str, model: Entry | None) -> list[Slot]:
        slots = [_choice("on", "On", model["on"] if model else "duty", THINGS, FIELDS[kind]["on"].help)]
        for name in ("when", "require" if kind == "rule" else "cost"):
            field, number = FIELDS[kind][name], list(READERS).index(name)

            def example(texts: Texts, number: int = number, is_needed: bool = field.required) -> str:
                known = EXAMPLES.get(texts["on"].strip().lower())
                return f"{'' if is_needed else 'optional, '}such as {known[number]}" if known else ""

            slot = Slot(name, field.label, model.text(name) if model else "", help=field.help, example=example)
            slots.append(self._expression(slot, READERS[name], required=field.required))
        return slots

    def _check_airports(self, codes: Sequence[str]) -> None:
        for code in codes if self.schedule.legs else ():
            if code not in self.airports():
                near = suggestion(code, self.airports(), cutoff=0.6)
                raise ValueError(f"{code} is in no leg{near if near.endswith('?') else ''}")

    def _quota_slots(self, model: Entry | None) -> list[Slot]:
        fields = FIELDS["quota"]
        slots = [
            _choice("measure", "Measure", model["measure"] if model else "pairings", MEASURES, fields["measure"].help)
        ]
        for name, hint in QUOTA_HINTS.items():
            slot = Slot(name, fields[name].label, model.text(name) if model else "", hint, fields[name].help)
            if name == "bases":
                slot = slot._replace(
                    check=lambda texts: self._check_airports(fields["bases"].kind.parse(texts["bases"])),
                    offers=_words("bases", self.airports),
                )
            slots.append(slot)
        return slots

    def definition(self, key: str = "") -> DraftForm:
        _, kind, name = key.split(".") if key else ("", "leg", "")

        def key_in(texts: Texts) -> str:
            return f"define.{texts['on'].strip().lower()}.{texts['name'].strip() or UNNAMED}"

        def check_name(texts: Texts) -> None:
            if not texts["name"].strip().isidentifier():
                raise ValueError("letters, digits and _")
            if key_in(texts) != key and key_in(texts) in self.profile.keys("define"):
                raise ValueError("another fact has this name")

        def draft(texts: Texts) -> Draft:
            new = key_in(texts)
            profile = self.profile.with_value(new, texts["value"])
            profile = profile if key in ("", new) else profile.with_value(key, None)
            vocabulary = profile.vocabulary(self.columns, self.has_weekdays)
            sort = Expression(Place(new, text=texts["value"]), new.split(".")[1], vocabulary).value().sort
            return self._checked(profile, new)._replace(is_condition=sort == "truth")

        about = "Rules, penalties and later definitions can use it by its name."
        value = Slot("value", "Means", self.profile.text(key) if key else "", "such as departs < 5:00", about)
        slots = [
            Slot("name", "Name", name, "such as red_eye", about, check_name),
            _choice("on", "Fact of", kind, THINGS, "The kind of thing that has this fact."),
            self._expression(value, Expression.value, required=True),
        ]
        return DraftForm("Edit the definition" if key else "New definition", slots, draft, self.session, 2 * bool(key))

    def crewed(self) -> DraftForm:
        def draft(texts: Texts) -> Draft:
            return self._checked(self.profile.with_value("crewed", texts["value"].rstrip() or None), "crewed")

        setting = self.profile.setting("crewed")
        slot = Slot("value", "Crewed", self.profile.text("crewed"), "optional, such as fleet == '737'", setting.help)
        slots = [self._expression(slot, Expression.condition, required=False, kind="leg")]
        return DraftForm(setting.label, slots, draft, self.session)

    def airport(self, key: str = "") -> DraftForm:
        """All the values of one airport. Those of an airport that is typed in are added to what it has."""
        code, _, chosen = key.removeprefix("airports.").rpartition(".")

        def check_airport(texts: Texts) -> None:
            if not (typed := texts["airport"].strip().upper()):
                raise ValueError("an airport, such as LHR")
            self._check_airports([typed] * (typed != code))

        def draft(texts: Texts) -> Draft:
            airport, profile = texts["airport"].strip().upper(), self.profile
            given = [name for name in AIRPORT_KEYS if texts[name].strip()]
            if not given and airport != code:
                raise ProfileError("give one value at least", Place(field=next(iter(AIRPORT_KEYS))))
            for name in AIRPORT_KEYS if airport == code else given:
                profile = profile.with_text(f"airports.{airport}.{name}", texts[name])
            return Draft(profile, f"airports.{airport}.{chosen if chosen in given or not given else given[0]}")

        about = "Its values hold there in place of the general ones."
        slots = [Slot("airport", "Airport", code, "", about, check_airport, _words("airport", self.airports))]
        slots += [self._airport_slot(code, name) for name in AIRPORT_KEYS]
        focus = list(AIRPORT_KEYS).index(chosen) + 1 if key else 0
        return DraftForm(f"Values for {code or 'an airport'}", slots, draft, self.session, focus)

    def _airport_slot(self, code: str, name: str) -> Slot:
        about = AIRPORT_KEYS[name]
        general = self.profile.text(about.general) if about.general else ""
        hint = f"elsewhere {general}" if general else f"{about.kind.unit}, such as {about.kind.example}"
        text = self.profile.text(f"airports.{code}.{name}") if code else ""
        return Slot(
            name,
            about.label,
            text,
            hint,
            about.help,
            lambda texts: texts[name].strip() and about.kind.parse(texts[name]),
        )
