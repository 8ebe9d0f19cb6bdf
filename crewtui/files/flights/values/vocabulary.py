"""What the words of a header mean: the trade's abbreviations, and plain words of the main European languages."""

import re
import unicodedata
from functools import lru_cache

# Meanings, and the words that carry them. Accents are dropped before a word is looked up.
_WORDS = {
    "start": """departure departures depart departs departing dep depa dept depar dpt dptr dp start starts begin leave
        leaves takeoff out abflug ab abfahrt beginn salida sale partenza partida saida vertrek odlot odletu odlet wylot
        wylotu odlotu avgang afgang avg lahto indulas plecare kalkis debut inicio inizio decollage
        αναχωρηση αναχωρησης вылет вылета отправление отправления""",
    "end": """arrival arrivals arrive arrives arriving arr arri arrv arv arvl end ends finish landing ankunft an ende
        arrivee llegada llega arrivo chegada aankomst przylot przylotu prilet priletu ankomst ank saapuminen saapumis
        erkezes
        sosire varis fin fine fim αφιξη αφιξης прилет прилета прибытие прибытия""",
    "start place": """origin orig ori org orgn source src adep origine origen origem provenance herkunft herkomst
        mista skad odkud nereden откуда""",
    "end place": """destination dest des dst dstn ades target ziel destino destinazione bestemming dokad kam nereye
        mihin προορισμος куда""",
    "start link": "from frm fr von desde van fra fran απο из",
    "end link": "to nach vers hacia para naar til till προς",
    "start time scheduled": "std sobt sdt",
    "end time scheduled": "sta sibt",
    "start time actual": "etd atd aobt eobt",
    "end time actual": "eta ata aibt",
    "start valid": "effective eff since",
    "end valid": "discontinue discontinued disc until expiry expires thru through bis hasta",
    "valid": """valid validity period season gultig gultigkeit zeitraum valide validite periode valido validez validita
        periodo vigencia geldig""",
    "place": """airport airports apt ap arpt airp station stn port aerodrome iata icao location loc flughafen ort
        aeroport aeropuerto aeroporto luchthaven lotnisko letiste flygplats lufthavn havalimani αεροδρομιο аэропорт""",
    "town": "city name stadt ville ciudad citta cidade",
    "time": """time times tim tm datetime timestamp hhmm clock zeit uhrzeit heure horaire hora horario ora orario
        tijd godzina czas cas tid aika saat saati ωρα время""",
    "date": "date dates dt dof datum fecha data dato paivamaara tarih ημερομηνια дата",
    "hour": "hour hours hr hrs h hh stunde stunden heures horas ore uur",
    "minute": "minute minutes min mins mm minuten minuto minutos minuti",
    "second": "seconds sec secs",
    "day": "day tag jour dia giorno dag dzien den paiva день",
    "days": """days dow dop doop weekday weekdays frequency freq frq pattern tage verkehrstage wochentag wochentage
        jours frequence dias frecuencia frequencia giorni frequenza dagen dagar trafikdagar dage paivat
        dni gunler ημερες дни""",
    "week": "week weekly woche semaine semana settimana",
    "month": "month monat mois mes mese maand",
    "year": "year jahr annee ano anno jaar",
    "flight": """flight flights flt fl flgt fly flying callsign flug vol vuelo volo voo vlucht lot lotu rejs rejsu let
        letu flyg lento jarat zbor ucus sefer πτηση πτησης рейс рейса""",
    "flight number": "fn fno",
    "leg": "leg segment sector seg trip etape tramo tratta trecho",
    "number": "number num no nr nb nbr n nummer numero numer cislo designator αριθμος номер",
    "id": "id key identifier ident uid ref kennung",
    "code": "code codigo cod codice kod",
    "duration": """duration dur block blk bt eet elapsed length dauer duree duracion durata duracao duur
        trwania elp varighet varighed kesto sure διαρκεια длительность продолжительность tiempo tempo temps""",
    "aircraft": """aircraft acft ac plane airplane flugzeug avion appareil aeronave aereo aeromobile aviao vliegtuig
        toestel samolot samolotu letadlo ucak αεροσκαφος самолет""",
    "tail": """tail registration reg regn rego kennzeichen immatriculation immat matricula registratie rejestracja
        rotation борт""",
    "fleet": """fleet subfleet equipment equip eqp eqpt eqt eq inpacft flotte flota flotta frota vloot equipo
        equipamento muster""",
    "type": "type typ model tipo modele modelo τυπος тип",
    "zone": "zone tz timezone offset off variation var diff change zeitzone fuseau huso fuso",
    "utc": "utc gmt z zulu",
    "local": "local lt lcl lokal ortszeit locale",
    "scheduled": """scheduled schedule sched sch skd crs planned plan geplant planmassig prevu prevue prevista
        previsto programada programado""",
    "actual": "actual act estimated est real revised",
    "carrier": "carrier airline al operator compagnie aerolinea compagnia empresa",
    "route": "route routing pair od strecke ruta rota trajet",
    "other": """delay delayed gate terminal term state country lat lon latitude longitude distance taxi wheels seq
        next prev previous onward connection turn ground seats pax market wac fips stand cost price crew duty rest
        count total air status size capacity wind fuel weight level age del except excluded exception
        exceptions""",
    "other clerical": """updated update created modified changed edited issued printed exported booked loaded booking
        sold purchase search scraped snapshot""",
    "": """of the in at on de du d di da la le s op ops operation operating operated operations operates unique
        do a service traffic reporting operacion operacao circulation specific svc journey travel sigla aerea
        dd yy yyyy mmm ddmmyy ddmmyyyy ddmmmyy yyyymmdd""",
}
MEANINGS: dict[str, frozenset[str]] = {}
for _meaning, _words in _WORDS.items():
    for _word in _words.split():
        MEANINGS.setdefault(_word, frozenset(_meaning.split()))
# Short words that name a column only when they stand alone.
_ALONE = {"de": "start link", "da": "start link", "du": "start link", "od": "start link", "z": "start link"}
_ALONE |= {"a": "end link", "au": "end link", "do": "end link", "in": "end", "on": "end", "off": "start"}
_PHRASES = {"a c": "ac", "off block": "dep", "on block": "arr", "in block": "arr", "block off": "dep"}
_PHRASES |= {"block on": "arr", "block in": "arr", "block out": "dep", "take off": "dep", "time zone": "zone"}
_PHRASES |= {"hh mm": "hhmm", "h mm": "hhmm", "hours minutes": "hhmm", "del volo": "volo", "del vuelo": "vuelo"}
_PHRASES |= {"first (date|day|flight|operation)": "effective", "last (date|day|flight|operation)": "until"}
_PHRASES |= {"sale date|date of sale": "sold"}
_PHRASES |= {"mm dd( yy(yy)?)?|dd mm( yy(yy)?)?|yyyy mm dd": "dd"}  # the form of a date, not minutes
# Chinese sets no spaces between its words.
_CHINESE = {"起飞|出发|始发": "dep", "降落|到达|落地|目的": "arr", "机场": "airport", "城市": "city"}
_CHINESE |= {"时间|时刻": "time", "日期": "date", "班期": "days", "航班|飞行": "flight", "编?号": "number"}
_CHINESE |= {"机型": "fleet", "机尾|注册": "tail", "飞机": "aircraft", "计划": "scheduled", "实际": "actual"}


def folded(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFKD", text.replace("ß", "ss").replace("ı", "i").replace("ł", "l")).lower()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...] | None:
    """A compound such as deptime or Ankunftszeit as the known words that make all of it."""
    if word in MEANINGS:
        return (word,)
    for cut in range(min(len(word) - 2, 16), 1, -1):
        if MEANINGS.get(head := word[:cut]) or head in ("of", "in"):
            for tail in (word[cut:], word[cut:].removeprefix("s")):
                if (
                    len(tail) > 1
                    and (rest := _parts(tail))
                    and (MEANINGS[rest[-1]] or rest == ("of",))
                    and max(cut, len(tail)) > 2
                ):
                    return (head, *rest)
    return None


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> tuple[frozenset[str], int]:
    """The meanings of a header's words, and how many of its words are unknown."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:80]).replace("№", " no ")
    for written, word in () if spaced.isascii() else _CHINESE.items():
        spaced = re.sub(written, f" {word} ", spaced)
    text = " ".join(re.findall(r"[^\W\d_]+", folded(spaced)))
    if text in _ALONE:
        return frozenset(_ALONE[text].split()), 0
    for phrase, word in () if text in MEANINGS else _PHRASES.items():  # compiling them would delay the app's start
        text = re.sub(rf"\b(?:{phrase.replace(' ', ' ?')})s?\b", word, text)
    if text.replace(" ", "") in MEANINGS:  # S.T.D., or a word in mixed case
        text = text.replace(" ", "")
    parts = [_parts(word) for word in text.split()]
    words = [word for known in parts for word in known or ()]
    meanings = {meaning for word in words for meaning in MEANINGS[word]}
    if "sta" in words and any(MEANINGS[word] in ({"start"}, {"end"}) for word in words):  # Dep Sta is a station
        meanings = {meaning for word in words if word != "sta" for meaning in MEANINGS[word]} | {"place"}
    if {"valid", "start", "end"} <= meanings and not {"from", "to"} <= {*words}:  # Effective To
        meanings.remove("start")
    if {"duration", "start"} <= meanings and "std" in words:  # Dauer (Std) is in hours
        meanings = meanings - {"start", "time", "scheduled"} | {"hour"}
    return frozenset(meanings), parts.count(None)
