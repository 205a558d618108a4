"""One problem, written as many different workbooks. Each gives that problem, or names the column that it does not."""

import random
from datetime import time
from itertools import groupby

import openpyxl
import pytest

import vrptw_islands as vi

# The last header of each is one that no reader could know.
ORDER_HEADERS = {
    "id": ["Order no", "order_id", "Auftragsnummer", "Nº commande", "Numer zamówienia", "ID"],
    "lat": ["Latitude", "delivery_lat", "Breitengrad", "Latitud", "Szerokość geograficzna", "Up"],
    "lon": ["Longitude", "delivery_lng", "Längengrad", "Longitud", "Długość geograficzna", "Across"],
    "weight": ["Weight", "total_weight", "Gewicht", "Poids", "Peso", "Waga", "Heft"],
    "volume": ["Volume", "order volume", "Volumen", "Objętość", "Bulk"],
    "ready": ["From", "window_start", "Zeitfenster von", "Début créneau", "Desde", "Vanaf", "Dawn"],
    "due": ["To", "Latest arrival", "Zeitfenster bis", "Fin créneau", "Hasta", "Tot", "Dusk"],
    "service": ["Service", "unloading_time", "Standzeit", "Durée", "Czas obsługi", "Lostijd", "Linger"],
}
FLEET_HEADERS = {
    "id": ["Vehicle", "truck_id", "Fahrzeug", "Vehículo", "Van no"],
    "weight": ["Payload", "Max weight", "capacity", "Nutzlast", "Capacité", "Ładowność", "Burden"],
    "volume": ["Max volume", "Capacity", "Laadvolume", "Volumen", "Hold"],
    "ready": ["Shift start", "available_from", "Schichtbeginn", "Inicio turno", "Reveille"],
    "due": ["Shift end", "Latest return", "Schichtende", "Fin turno", "Curfew"],
    "max_driving": ["max_driving", "Max drive time", "Maximale Lenkzeit", "Tacho"],
    "fixed_cost": ["Fixed cost", "cost_per_day", "Fixkosten", "Coût fixe", "Koszt stały", "Retainer"],
    "distance_cost": ["Cost per km", "fuel_cost_per_km", "Kosten pro km", "Coste por km", "Tariff"],
}
UNITS = {
    "weight": {"kg": 1, "t": 1000, "lb": 0.45359237},
    "volume": {"m3": 1000, "m³": 1000, "l": 1},
    "service": {"min": 1, "s": 1 / 60},
    "max_driving": {"min": 1, "h": 60},
}
ORDERS = {
    "id": ["Depot", "A", "B", "C", "D"],
    "lat": [52.1, 52.2, 52.15, 52.05, 52.12],
    "lon": [5.1, 5.15, 5.05, 5.2, 5.11],
    "weight": [None, 250, 500, 125, 750],
    "volume": [None, 500, 1500, 1500, 250],
    "ready": [time(6), time(8), time(8), time(8), time(13)],
    "due": [time(19), time(12), time(12), time(10), time(17)],
    "service": [None, 15, 15, 30, 6],
}
FLEET = {
    "id": ["U", "V", "W"],
    "weight": [1000, 1000, 3500],
    "volume": [9000, 9000, 20000],
    "ready": [time(7), time(7), time(8)],
    "due": [time(16), time(17), time(17)],
    "max_driving": [270, 270, 540],
    "fixed_cost": [40, 40, 1100],
    "distance_cost": [0.25, 0.5, 0.75],
}
NEEDED, OFFERED = [0, 1, 0, 0, 1], [0, 1, 1]
NEEDS = [
    (("Requirements", "", "chilled"), ("Skills", "", "chilled")),
    (("Temp", "", "Kühlung"), ("Ausstattung", "", "kühlung")),
    (("refrigerated", 0, 1), ("refrigerated", 0, 1)),
    (("Needs crane?", "no", "yes"), ("has_crane", "nein", "ja")),
    (("Fridge", "", "x"), ("Equipment", "", "fridge")),
]


class Book:
    """`headers` and `sizes` say what each field was written as."""

    def __init__(self, seed, may_be_unknown):
        self.random, self.may_be_unknown = random.Random(seed), may_be_unknown
        self.book, self.headers, self.sizes = openpyxl.Workbook(), {}, {}
        of_orders, of_fleet = self.random.choice(NEEDS)
        self._add("Orders", ORDERS, ORDER_HEADERS, of_orders, NEEDED)
        self._add(self.random.choice(["Vehicles", "Fuhrpark", "Flotte"]), FLEET, FLEET_HEADERS, of_fleet, OFFERED)

    def _add(self, title, table, headers, need, flags):
        columns = [self._column(title == "Orders", field, headers[field], cells) for field, cells in table.items()]
        columns += [[need[0], *(need[1 + flag] for flag in flags)], ["Remark", *("see the gate" for _ in flags)]]
        self.random.shuffle(columns)
        sheet, above = self.book.create_sheet(title), self.random.choice([0, 2])
        for row in [["Plan for Tuesday"], []][:above] + list(zip(*columns, strict=True)):
            sheet.append(row)
        for number, column in enumerate(columns, 1):
            for _, run in groupby(enumerate(column, above + 1), lambda pair: pair[1]):
                rows = [row for row, _ in run]
                if rows[1:] and self.random.random() < 0.5:
                    sheet.merge_cells(start_row=rows[0], end_row=rows[-1], start_column=number, end_column=number)

    def _column(self, is_order, field, headers, cells):
        is_unknown = self.may_be_unknown and field != "id" and self.random.random() < 0.1
        header = headers[-1] if is_unknown else self.random.choice(headers[:-1])
        if field in UNITS:
            unit, size = self.random.choice(list(UNITS[field].items()))
            header = self.random.choice(["{} ({})", "{} [{}]", "{}_{}"]).format(header, unit)
            cells, self.sizes[is_order, field] = [cell and cell / size for cell in cells], size
        if field.endswith("cost"):
            spelling = self.random.choice([float, "${:,.2f}".format, "{:.2f} USD".format])
            cells = list(map(spelling, cells))
        self.headers[is_order, field] = header = self.random.choice([str, str.upper, str.lower])(header)
        return [header, *cells]

    def misread(self, problem):
        """The headers of the fields that the problem has wrong."""
        found = {}
        found[True, "id"], found[False, "id"] = list(problem.ids), problem.fleet.names
        found[True, "lon"], found[True, "lat"] = problem.coordinates.T.tolist()
        found |= {(True, name): getattr(problem, name).tolist() for name in ("ready", "due", "service")}
        for name in ("ready", "due", "max_driving", "fixed_cost", "distance_cost"):
            found[False, name] = [getattr(vehicle, name) for vehicle in problem.fleet.vehicles]
        for load, amounts in enumerate(problem.needs.unload.T):
            for name in ("weight", "volume"):
                size = self.sizes[True, name]
                if (size * amounts).tolist() == pytest.approx([cell or 0 for cell in ORDERS[name]]):
                    found[True, name] = (size * amounts).tolist()
                    found[False, name] = [size * problem.fleet.kind(number).capacity[load] for number in range(3)]
        assert [bool(skills) for skills in problem.needs.skills] == list(map(bool, NEEDED))
        assert [problem.needs.skills[1] <= problem.fleet.kind(number).skills for number in range(3)] == list(
            map(bool, OFFERED)
        )
        return [header for key, header in self.headers.items() if found.get(key) != pytest.approx(_expected(*key))]


def _expected(is_order, field):
    cells = (ORDERS if is_order else FLEET)[field]
    return [60 * cell.hour if isinstance(cell, time) else cell or 0 for cell in cells]


@pytest.mark.parametrize("seed", range(150))
def test_known_words_give_the_problem_with_no_warning(tmp_path, seed):
    book = Book(seed, may_be_unknown=False)
    book.book.save(tmp_path / "day.xlsx")
    problem = vi.read(tmp_path / "day.xlsx", speed=30)
    assert (book.misread(problem), problem.warnings) == ([], ()), book.headers


@pytest.mark.parametrize("seed", range(1000, 1150))
def test_a_column_that_is_not_understood_is_named(tmp_path, seed):
    book = Book(seed, may_be_unknown=True)
    book.book.save(tmp_path / "day.xlsx")
    try:
        problem = vi.read(tmp_path / "day.xlsx", speed=30)
    except vi.InputError as error:
        assert any(repr(header) in str(error) for header in book.headers.values()), error
    else:
        said = " ".join(problem.warnings)
        assert [header for header in book.misread(problem) if repr(header) not in said] == [], (book.headers, said)
