import pytest

from crewtui.files.flights import UnreadableTable, read
from tests.files.showing import ids, shown

PLAIN = "flight,from,to,departure,arrival\n058,ATH,ROD,07:25,08:15\n066,ROD,ATH,23:30,00:15\n"
LEGS = ["ATH ROD 07:25 50", "ROD ATH 23:30 45"]
ROWS = PLAIN.partition("\n")[2]

FORMS = {
    "mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "code page": ("Vols d'été\n" + PLAIN).encode("cp1252"),
    "windows": PLAIN.replace("\n", "\r\n") + "\x1a",
    "old mac": PLAIN.replace("\n", "\r"),
    "semicolons": PLAIN.replace(",", ";"),
    "declared separator": "sep=^\n" + PLAIN.replace(",", "^"),
    "spaces": PLAIN.replace(",", " , "),
    "lower case": PLAIN.lower(),
    "title and empty rows": "Winter timetable, 2026,,,\nPrinted 2026-01-05 12:00\n,,,,\n\n" + PLAIN + ",,,,\n",
    "comments": '# a 12" remark\n' + PLAIN + "#999,ATH,HER,09:00,10:00\n",
    "header as comment": "# " + PLAIN,
    "total": PLAIN + "Total,,,,2\n",
    "header again": PLAIN + PLAIN.partition("\n")[0],
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in PLAIN.splitlines()),
    "lines in quotes": "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
    "kept zeros": PLAIN.replace("058", '="058"'),
    "margin": "".join(f",{line},\n" for line in PLAIN.splitlines()),
    "markdown": "```\n| Flight | From | To | Dep | Arr |\n|--|--|--|:-:|--|\n"
    "|058|ATH|ROD|07:25|08:15|\n|066|ROD|ATH|23:30|00:15|\n```",
    "no header": ROWS,
    "no header, short times": ROWS.replace(":", ""),
    "no header, lengths": "058,ATH,ROD,07:25,0:50\n066,ROD,ATH,23:30,0:45\n",
    "no header, another order": "058 ATH 07:25 ROD 08:15\n066 ROD 23:30 ATH 00:15\n",
    "single spaces": PLAIN.replace(",", " "),
    "tabs that line up": "flight\tfrom\tto\tdeparture\tarrival\n058\t\tATH\t\tROD\t07:25\t\t08:15\n"
    "066\t\tROD\t\tATH\t23:30\t\t00:15\n",
    "aligned": """Timetable of 5 January
Flight  Dep Stn  Arr Stn  Dep Time  Arr Time    Remark
------  -------  -------  --------  --------    ------
058     ATH      ROD       7:25 AM   8:15 AM    first of the day
066     ROD      ATH      11:30 PM  12:15 AM +1
""",
    "aligned, with a gap": "Flight Tail From To  STD   STA\n058    SX-A ATH  ROD 07:25 08:15\n"
    "066         ROD  ATH 23:30 00:15\n",
    "two header rows": ",Departure,,Arrival,\nFlight,Airport,Time,Airport,Time\n"
    "058,ATH,07:25,ROD,08:15\n066,ROD,23:30,ATH,00:15",
    "time twice": "Flight,From,Time,To,Time\n058,ATH,07:25,ROD,08:15\n066,ROD,23:30,ATH,00:15",
    "both times": "Flight,Route,Times\n058,ATH-ROD,07:25-08:15\n066,ROD-ATH,23:30 – 00:15+1\n",
    "route": "Flight,Route,STD,STA\n058,ATH-ROD,0725,0815\n066,ROD-ATH,2330,0015+1\n",
    "json": '[{"flight": "058", "from": "ATH", "to": "ROD", "dep": "7:25", "duration": 50},\n'
    '{"flight": "066", "from": "ROD", "to": "ATH", "dep": "23:30", "duration": 45}]',
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_legs(reading, form):
    imported = reading(FORMS[form])
    assert (shown(imported), ids(imported)) == (LEGS, ["058", "066"])


@pytest.mark.parametrize(
    "header",
    [
        "FLT,ORIG,DEST,STD,STA",
        "Flt No.,Dep Stn,Arr Stn,Dep Time,Arr Time",
        "Flt #,Dep Sta,Arr Sta,S.T.D.,S.T.A.",
        "Flight,Departure,Arrival,Departure time,Arrival time",
        "Flight,DEP,ARR,DEP,ARR",
        "flightnumber,departureairport,arrivalairport,scheduleddeparture,scheduledarrival",
        "Callsign,ADEP,ADES,Off block,On block",
        "Flugnummer,Von,Nach,Abflugzeit,Ankunftszeit",
        "Flug-Nr.,Abflughafen,Zielflughafen,Abflug,Ankunft",
        "Flug,Start,Ziel,Ab,An",
        "N° de vol,Aéroport de départ,Aéroport d'arrivée,Heure de départ,Heure d'arrivée",
        "Vol,De,À,Départ,Arrivée",
        "Vuelo,Origen,Destino,Hora de salida,Hora de llegada",
        "Volo,Da,A,Partenza,Arrivo",
        "Voo,Origem,Destino,Partida,Chegada",
        "Vluchtnummer,Van,Naar,Vertrektijd,Aankomsttijd",
        "Numer lotu,Skąd,Dokąd,Odlot,Przylot",
        "Πτήση,Από,Προς,Αναχώρηση,Άφιξη",
        "Рейс,Откуда,Куда,Вылет,Прилёт",
        "Uçuş No,Nereden,Nereye,Kalkış,Varış",
    ],
)
def test_headers_are_known_by_their_words(reading, header):
    imported = reading(f"{header}\n{ROWS}")
    assert (shown(imported), ids(imported)) == (LEGS, ["058", "066"])


def test_scheduled_times_and_codes_come_before_their_neighbours(reading):
    imported = reading(
        "ORIGIN_AIRPORT_ID,ORIGIN_CITY_NAME,ORIGIN,DEST_CITY_NAME,DEST,DEP_TIME,DEP_DELAY,"
        "CRS_DEP_TIME,ATA,CRS_ARR_TIME,"
        "ACTUAL_ELAPSED_TIME,CRS_ELAPSED_TIME,AIR_TIME,YEAR,MONTH,DAY_OF_MONTH,DAY_OF_WEEK,A/C Type,A/C Reg\n"
        '10397,"Athens, GR",ATH,Rhodes,ROD,741,16,725,830,815,49,50,35,2026,3,2,1,320,SX-A\n'
    )
    (leg,) = imported.schedule.legs
    assert (shown(imported), leg.fleet, leg.aircraft) == (["ATH ROD 2026-03-02 07:25 50"], "320", "SX-A")
    assert not imported.warnings


TABLE_1 = """\
Flight   Departure  Arrival  Departure  Leg       Aircraft
Number   Airport    Airport  Time       Duration  Id
242      ath        mic      08:15      60        1
245      mic        ath      10:15      60        1
058      ath        rod      07:25      50        2

Table 1: Example of a flight plan for two specific aircrafts.
"""


@pytest.mark.parametrize("skipped", [0, 2])
@pytest.mark.parametrize("gap", [None, " ", "\t"])
def test_the_papers_table_as_it_is_printed(reading, skipped, gap):
    lines = TABLE_1.splitlines()[skipped:]
    text = "\n".join(line if gap is None or "Table" in line else gap.join(line.split()) for line in lines)
    paper = read("paper").schedule.by_id
    assert [leg._replace(flight="") for leg in reading(text).schedule.legs] == [paper[n] for n in ("242", "245", "058")]


def test_all_bad_rows_are_listed_at_once(refusal):
    message = refusal(
        PLAIN + "1,ATH,HER,25:10,11:00\n2,ATH,,09:00,10:00\n3,ATH,HER,09:00,10:00,x\n4,ATH\n5,A,B,9:00,9:00"
    )
    assert [line.strip() for line in message.splitlines()[1:]] == [
        "line 4: departure '25:10' is not a time, such as 07:25",
        "line 5: to is empty",
        "line 6: it has 6 cells, but the table has 5 columns",
        "line 7: departure is empty; arrival is empty; to is empty",
        "line 8: it arrives at the time at which it departs (if times are local, use --times local)",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("id,from,to,departure,duration\n", "holds no legs"),
        ("Dear all,\nhere is the plan.\n", "no "),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not a text file"),
        ("id,from,to,departure,aircraft\n1,A,B,07:00,60\n", "no column was found for arrival or duration"),
        ("id,from,to,departure,duration\n1,A,B,07:00,60\n1,B,A,09:00,60\n", "line 3: the id 1 is taken by line 2"),
        ('id,from,to,departure,duration,note\n1,A,B,07:00,60,"x\n2,B,A,09:00,60,y\n', "line 2: a quotation mark"),
        (PLAIN + "070;ATH;HER;09:00;10:00\n", "line 4"),
        (PLAIN + "070,ATH,HER,2026-03-02 09:00,10:00\n", "line 4: it has a date"),
        ('{"pairings": []}', "this is a plan"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(refusal, content, cause):
    assert "flights.csv" in (message := refusal(content))
    assert cause in message


def test_a_line_that_is_left_out_is_named(reading):
    assert "line 4 (Crews change at noon)" in reading(PLAIN + "Crews change at noon\n").warnings[0]


def test_unknown_headers_are_asked_about_and_can_be_named(reading):
    text = "Chuyến,Đi,Đến,Cất cánh,Hạ cánh\n" + ROWS
    with pytest.raises(UnreadableTable, match="--column from=Đi --column to=Đến") as caught:
        reading(text)
    assert caught.value.headers[1] == "Đi"
    assert caught.value.preview[0] == ("058", "ATH", "ROD", "07:25", "08:15")
    columns = (("from", "đi"), ("to", "3"), ("departure", "Cất cánh"), ("arrival", "Hạ cánh"))
    assert shown(reading(text, columns=columns)) == LEGS


def test_a_guess_can_be_overridden_or_withdrawn(reading, refusal):
    assert shown(reading(PLAIN, columns=(("from", "to"), ("to", "from"))))[0] == "ROD ATH 07:25 50"
    both = "from,to,departure,arrival,duration\nA,B,07:00,08:00,55\n"
    assert (shown(reading(both)), len(reading(both).warnings)) == (["A B 07:00 60"], 1)
    assert shown(reading(both, columns=(("arrival", "none"),))) == ["A B 07:00 55"]
    assert "no header is 'Start'" in refusal(PLAIN, columns=(("from", "Start"),))
    assert "did you mean departure" in refusal(PLAIN, columns=(("departur", "to"),))


def test_a_cancelled_leg_is_left_out_unless_it_is_wanted(reading):
    text = "from,to,dep,arr,Status\nA,B,07:00,08:00,On time\nB,A,09:00,10:00,Cancelled\n"
    assert shown(imported := reading(text)) == ["A B 07:00 60"]
    assert "left out as cancelled: line 3; --column cancelled=none keeps them" in imported.warnings[0]
    kept = reading(text, columns=(("cancelled", "none"),))
    assert (len(kept.schedule), kept.warnings) == (2, ())


def test_two_columns_that_fit_alike_get_a_warning(reading):
    assert "fits too" in reading("from,to,dep,dep,duration\nA,B,07:00,09:00,60\n").warnings[0]


def test_the_notes_say_what_was_read(reading):
    imported = reading("FLT;ORIG;DEST;STD;Block;Seats\n1;ATH;ROD;0725;1,5;180\n1;ROD;ATH;1000;1,75;180\n")
    assert imported.notes[0] == "Read 2 legs, 2 airports, daily, on one clock"
    for fact in ("semicolons", "ORIG → from", "for rules to use: Seats", "decimal hours", "1-ATH"):
        assert fact in " ".join(imported.notes)
    assert imported.columns == {"flight": "FLT", "from": "ORIG", "to": "DEST", "departure": "STD", "duration": "Block"}


def test_only_a_file_that_holds_nothing_more_is_in_our_own_form(reading):
    assert reading(PLAIN).own_form
    assert not read("paper").own_form
    for poorer in ("comments", "semicolons", "title and empty rows", "total", "route", "no header", "json"):
        assert not reading(FORMS[poorer]).own_form, poorer
    assert not reading("from,to,departure,duration,seats sold\nA,B,07:00,60,180\n").own_form
    assert not reading(
        "from,to,departure,duration,fleet\nA,B,07:00,60,320\nB,A,09:00,60,737\n", fleets=("320",)
    ).own_form


def test_a_guessed_code_page_is_told_and_can_be_named(reading):
    text = "from,to,departure,duration\nZürich,Köln,07:00,60\n"
    assert reading(text.encode("cp1252")).schedule.airports == ("KÖLN", "ZÜRICH")
    assert "--encoding" in reading(text.encode("cp1252")).warnings[0]
    assert reading(text.encode("cp850"), encoding="cp850").schedule.airports == ("KÖLN", "ZÜRICH")
    assert reading(text.encode() + b"# caf\xe9").schedule.airports == ("KÖLN", "ZÜRICH")


def test_made_ids_use_as_little_as_tells_legs_apart(reading):
    rows = ["1,A,B,2026-03-02 07:00", "2,A,B,2026-03-02 08:00", "2,A,B,2026-03-03 08:00"]
    rows += ["3,A,B,2026-03-02 09:00", "3,B,C,2026-03-02 11:00", ",A,C,2026-03-02 12:00"]
    imported = reading("flight,from,to,departure,duration\n" + "".join(f"{row},60\n" for row in rows))
    assert ids(imported) == ["1", "2-20260302", "2-20260303", "3-A", "3-B", "A-C-1200"]


def test_prolog_facts(reading, refusal):
    imported = reading(
        "% Section 4.1.1\n:- module(legs).\n"
        "leg(1, ath, lgw, deptime(7, 45), 60, 1). leg(2,ath,'LHR',deptime(7,5),90,1).\n"
        "/* leg(9, ath, lgw, deptime(1, 0), 60, 1).\n*/ leg( 3 , lgw , ath , % back\n  deptime( 18 , 0 ) , 60 , 2 ) .\n"
    )
    assert shown(imported) == ["ATH LGW 07:45 60", "ATH LHR 07:05 90", "LGW ATH 18:00 60"]
    assert [(leg.id, leg.aircraft) for leg in imported.schedule.legs] == [("1", "1"), ("2", "1"), ("3", "2")]
    message = refusal("leg(1, a, b, deptime(7, 45), 60, 1)\nleg(2, b, a, deptime(7, 75), 60, 1).\nleg(3, a, b).\n")
    assert [line.split(":")[0].strip() for line in message.splitlines()[1:]] == ["line 1", "line 2", "line 3"]
