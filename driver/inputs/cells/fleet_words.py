"""The words of a fleet's headers, in the languages of `words.py`."""

import re

from vrptw_islands.driver.inputs.cells.words import Lexicon, Meaning

_LEXICON = Lexicon(
    {
        "vehicle": """vehicle veh truck van lorry car bike fleet
            fahrzeug lkw wagen kfz vehicule camion vehiculo furgoneta pojazd pojazdu samochod voertuig""",
        "vehicles": """vehicles trucks vans lorries cars bikes
            fahrzeuge vehicules camions vehiculos camiones pojazdy pojazdow voertuigen""",
        "plate": "plate registration reg licence license kennzeichen immatriculation matricula rejestracyjny kenteken",
        "driver": "driver courier rider fahrer chauffeur conducteur conductor chofer kierowca kierowcy bestuurder",
        "count": "count quantity qty anzahl quantite cantidad liczba ilosc aantal",
        "capacity": """capacity cap payload
            kapazitat nutzlast zuladung capacite utile capacidad util pojemnosc ladownosc capaciteit laadvermogen""",
        "limit": "max maximum limit allowed maximal maximale maximaler hochst maxi maxima maximo maks maksymalny",
        "cost": """cost costs price rate wage wages fee pay eur usd gbp
            kosten preis lohn satz cout couts prix tarif coste costo precio tarifa
            koszt koszty cena stawka prijs loon tarief""",
        "fixed": "fixed fix usage use dispatch activation rental lease hire fixe fixes fijo staly stale vaste",
        "date": "daily today heute tages journalier diario dzienny",
        "fuel": "fuel diesel running variable operating kraftstoff carburant combustible paliwa brandstof",
        "distance": """distance dist km kms kilometer kilometers kilometre kilometres mi mile miles mileage range
            strecke entfernung distanz distancia dystans afstand""",
        "time": """h hr hrs hour hourly min mins minute minutes
            stunde stunden std heure heures horas godzine godziny uur uren""",
        "duration": "duration length dauer duree duracion duur",
        "driving": "driving drive travel fahr lenk conduite conduccion jazdy rij",
        "shift": "shift work working duty schicht dienst arbeits travail turno jornada zmiana zmiany pracy werk",
        "start": "departure depart leave leaves origin source abfahrt salida wyjazd vertrek",
        "end": "return back destination dest ruckkehr retour regreso powrot",
        "depot": "home base dc yard garage standort standplaats baza",
        "current": "current",
        "place": "location loc point node site place",
        "stops": """stops orders tasks jobs customers visits deliveries drops
            stopps auftrage kunden arrets paradas pedidos przystankow""",
        "speed": "speed kmh kph mph geschwindigkeit vitesse velocidad predkosc snelheid",
        "break": "break lunch rest pause pausen pausa descanso przerwa przerwy pauze",
        "skill": """skill skills capability capabilities equipment feature features tags
            ausstattung fahigkeiten competences equipement habilidades equipamiento wyposazenie uitrusting""",
        "available": """available availability active enabled operational inservice
            verfugbar aktiv einsatzbereit disponible actif activo dostepny aktywny beschikbaar actief""",
        "unavailable": "unavailable inactive disabled workshop maintenance repair broken outofservice werkstatt defekt",
        "status": "status state zustand etat estado stan",
        "other": """overtime gross empty tare kerb curb size used remaining minimum
            cent cents ct tank battery consumption brutto leer""",
        "filler": """per each route tour trip avg average mean moyenne media srednia gemiddelde durchschnitts
            pro je par por za na assigned default carrying lade laad""",
    }
)
_CURRENCY = re.compile("[$€£]")
_IN_SERVICE = re.compile("(in|out.?of).?service", re.IGNORECASE)
_LEAST = re.compile(r"(?i:min)(?![a-z])")  # at the start of a header. At its end, it is minutes


def fleet_meaning_of(header: str) -> Meaning:
    if least := _LEAST.match(header):
        header = f"minimum {header[least.end() :]}"
    header = _IN_SERVICE.sub(lambda words: "".join(filter(str.isalpha, words[0].lower())), header)
    return _LEXICON.meaning_of(_CURRENCY.sub(" eur ", header))
