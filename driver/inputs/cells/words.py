"""What the words of a header say about its column, in English, German, French, Spanish, Polish and Dutch."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from functools import lru_cache

from vrptw_islands.driver.inputs.cells.units import UNIT_WORDS

# Without accents. Each sense has a line for English, and then the other languages.
_WORDS_BY_SENSE = {
    "start": """ready open opens opening earliest early start starts begin begins from after
        von ab beginn anfang fruheste fruhester fruhestens offnung offnet debut ouverture ouvre plustot
        inicio desde apertura abre comienzo temprano od poczatek otwarcia otwarcie najwczesniej
        van vanaf vroegste""",
    "end": """due close closes closing latest late end ends finish to until till by before deadline cutoff
        bis ende spateste spatester spatestens schluss schliesst frist fin fermeture ferme plustard limite jusqu
        echeance final hasta cierre cierra do koniec zamkniecia zamkniecie najpozniej termin
        tot eind einde uiterlijk uiterste sluiting laatste""",
    "window": """window windows tw slot slots timeframe appointment
        fenster creneau creneaux plage fenetre ventana franja okno przedzial venster vak""",
    "time": """time times datetime timestamp
        zeit zeiten uhrzeit temps horaire horaires hora horario horaria tiempo czas czasowe czasowy godzina
        tijd tijden""",
    "date": "date day datum tag jour fecha dia data dzien dag",
    "service": """service servicing svc dwell unloading unload handling duration onsite
        dauer stand halte entlade entladung ablade aufenthalt duree dechargement servicio duracion descarga
        obslugi obsluga rozladunku rozladunek postoju duur los""",
    "load": """demand demands load quantity qty weight wt mass volume vol cube cbm amount size units pallet pallets
        parcels packages pieces pcs boxes cases cartons crates items totes bags kg kgs lb lbs litres liters m3
        menge gewicht volumen bedarf ladung paletten pakete stuck anzahl kisten colli
        quantite poids demande charge palettes colis cantidad peso demanda carga palets paquetes bultos cajas unidades
        ilosc waga masa objetosc popyt zapotrzebowanie ladunek palety palet paczki paczek sztuk
        aantal hoeveelheid vraag lading pakketten""",
    "lat": "lat latitude breite breiten breitengrad latitud szerokosc breedte breedtegraad",
    "lon": "lon lng long longitude lange langen langengrad longitud dlugosc lengte lengtegraad",
    "x": "x easting",
    "y": "y northing",
    "id": "id uid uuid identifier kennung identifiant identificador identyfikator",
    "number": "no nr num number code ref reference nummer numero numer codigo kod",
    "name": "name label bezeichnung nom nombre nazwa naam",
    "party": """customer cust client order stop store shop site company recipient consignee job task shipment location
        kunde kunden auftrag auftrags bestell bestellung firma filiale empfanger commande destinataire magasin
        cliente pedido parada tienda klient klienta zamowienie zamowienia zlecenie zlecenia odbiorca klant""",
    "depot": "depot warehouse hub lager entrepot deposito almacen magazyn magazijn",
    "flag": "is ist est es czy flag",
    # With one of these, the column is about something other than the stop's own rules.
    "other": """created creation updated modified placed received booked entered actual eta last previous prev
        break lunch pause shift vehicle truck driver route travel drive driving transit lead release pickup pick
        capacity limit price cost fee value invoice paid payment cod eur usd contract birth per unit each
        class type level category group priority status note notes comment phone house postal zip plz closed
        erstellt fahrzeug preis betrag prix montant vehicule precio importe vehiculo cena pojazd prijs voertuig""",
    "filler": """the of in at on for not total gross net delivery deliver drop dropoff off visit arrival arrive
        requested promised planned desired preferred business working package parcel geo gps coord coordinate
        coordinates pos position dest destination max maximum minimum
        liefer lieferung anliefer anlieferung gesamt brutto netto ankunft geographische koordinate paket
        livraison de du d la le l au a arrivee entrega del el llegada dostawy dostawa geograficzna w
        lever levering aflever bezorg totaal aankomst""",
}
_HOURS = {"hour", "hours", "heure", "heures", "horas", "godziny", "uren"}
_NEW_WORD = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WORD = re.compile(r"m3|[^\W\d_]+")
_SHORT_PARTS = {"id", "nr", "no", "tw", "kg", "x", "y"}  # other short words would turn up in any long one
_MOST_WORDS = 8


@dataclass(frozen=True)
class Meaning:
    senses: frozenset[str]
    unknown_words: int
    words: tuple[str, ...] = dataclass_field(default=(), compare=False)  # with compounds taken apart

    def has(self, *senses: str) -> bool:
        """Any of them."""
        return not self.senses.isdisjoint(senses)

    def fits(self, wording: str) -> bool:
        """In `limit time|shift ?date`, it needs a limit, and a time or a shift. It may have a date, and no more."""
        terms = wording.split()
        needed = [term.split("|") for term in terms if not term.startswith("?")]
        allowed = {sense for term in terms for sense in term.lstrip("?").split("|")}
        if self.unknown_words > int("unknown" in allowed):
            return False
        return all(self.has(*senses) for senses in needed) and self.senses <= {*allowed, "unit", "filler"}

    @property
    def field(self) -> str | None:
        """What it would be in a table of orders, if its cells agree. `time` is a window, an end or a length."""
        if self.has("other"):
            return None
        if self.has("lat") != self.has("lon"):
            return "lat" if self.has("lat") else "lon"
        if self.has("start") and self.has("end"):
            return "window"
        if self.has("id"):
            return None if self.has("depot", "window", "service", "load") else "id"
        for sense, field in (("start", "ready"), ("end", "due"), ("service", "service"), ("window", "window")):
            if self.has(sense):
                return field
        if self.has("time", "load"):
            return "time" if self.has("time") else "demand"
        if self.unknown_words or self.has("date", "depot"):
            return None
        return "x" if self.has("x") else "y" if self.has("y") else "id" if self.has("name", "party") else None


def plain(text: str) -> str:
    """Lower case, with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Lexicon:
    """The words above, and a table's own, which may give them other senses."""

    def __init__(self, own_words: Mapping[str, str]) -> None:
        self._sense_of = dict.fromkeys(UNIT_WORDS, "unit")
        for sense, words in (*_WORDS_BY_SENSE.items(), *own_words.items()):
            self._sense_of |= dict.fromkeys(words.split(), sense)
        self.meaning_of = lru_cache(maxsize=4096)(self._meaning_of)
        self._parts = lru_cache(maxsize=4096)(self._known_parts)

    def _meaning_of(self, header: str) -> Meaning:
        text = plain(_NEW_WORD.sub(" ", header[:100])).replace("plus t", "plust")  # "tot" alone is Dutch, for "until"
        words: list[str] = []
        for word in _WORD.findall(text):
            words += self._parts(word) or self._parts(_without_e(word)) or [word]
        if len(words) > _MOST_WORDS:  # a sentence
            return Meaning(frozenset(), len(words), tuple(words))
        senses = {self._sense_of[word] for word in words if word in self._sense_of}
        if _HOURS.intersection(words):
            senses.add("time")
        if "window" in senses and senses.isdisjoint({"start", "end", "service"}) and words[-1] in ("min", "max"):
            senses.add("start" if words[-1] == "min" else "end")
        return Meaning(frozenset(senses), sum(word not in self._sense_of for word in words), tuple(words))

    def _known_parts(self, word: str) -> tuple[str, ...]:
        """The known words of a compound such as `openingstijden`, or none."""
        if word in self._sense_of:
            return (word,)
        for cut in range(len(word) - 1, 0, -1):
            head, tail = word[:cut], word[cut:]
            if head in self._sense_of and (len(head) > 2 or head in _SHORT_PARTS):
                rest = self._parts(tail) or self._parts(tail.removeprefix("s"))
                if rest and (len(rest[-1]) > 2 or rest[-1] in _SHORT_PARTS):
                    return (head, *rest)
        return ()


def _without_e(word: str) -> str:
    """German umlauts, as they are typed without their keys."""
    return re.sub("(?<=[aou])e", "", word)


meaning_of = Lexicon({}).meaning_of
