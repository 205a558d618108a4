"""A day's orders as an office keeps them: a title, foreign headers, typing slips, and markup in the texts."""

import datetime
import random

import openpyxl

ORDERS = 30
MARKUP = '<img src=x onerror="alert(1)"> & Söhne'
BAD_ROW, BAD_CELL = 24, "2o"  # in the weight of SO-120
TOO_HEAVY = "SO-107"
_HEADERS = ["Order no", "Customer", "Address", "Phone", "Latitude", "Longitude", "Weight (kg)", "Roll cages"]
_HEADERS += ["From", "To", "Handling", "Requirements", "Usual driver", "Notes"]
_FLEET_HEADERS = ["Vehicle", "Driver", "Weight (kg)", "Roll cages", "Shift start", "Shift end", "Fixed cost"]
_FLEET_HEADERS += ["Cost per km", "Skills", "Break (min)", "Break window"]


def write_workbook(path, bad_cell=BAD_CELL):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Exported from the order system"])
    orders, fleet = book.create_sheet("Orders"), book.create_sheet("Vehicles")
    for row in (["Deliveries for Tuesday"], [], _HEADERS):
        orders.append(row)
    orders.append(["DEPOT", "Depot", "Industrieweg 1", None, 52.11, 5.06, None, None, "06:00", "19:00"])
    chance = random.Random(5)
    for number in range(101, 101 + ORDERS):
        orders.append(_order(number, chance))
    orders.cell(BAD_ROW, 1 + _HEADERS.index("Weight (kg)"), bad_cell)
    fleet.append(_FLEET_HEADERS)
    for number, letter in enumerate("ABCDE", 1):
        shift, skills = (datetime.time(7), datetime.time(18)), "chilled" if number <= 3 else None
        fleet.append([f"Van {number}", f"Driver {letter}", 1400, 10, *shift, "€ 45", 0.3, skills, 30, "11:30-13:30"])
    book.save(path)
    return path


def _order(number, chance):
    name = f"SO-{number}"
    customer = {103: MARKUP, 112: "Café De Brug"}.get(number, f"Shop {number} ")
    place = round(chance.uniform(52.0, 52.2), 5), round(chance.uniform(4.95, 5.3), 5)
    loads = 9000 if name == TOO_HEAVY else chance.randint(20, 90), chance.choice([0.5, 1, 1.25])
    window = chance.choice([(datetime.time(8), datetime.time(17)), ("9:00", "16:00"), ("13:00", "17:00")])
    needs = "chilled" if number % 9 == 0 else None, "Driver B" if number in (105, 106) else None
    note = "Ring twice\nat the back door" if number % 7 == 0 else None
    return [name, customer, f"Kerkstraat {number}", f"030 555 0{number}", *place, *loads, *window, 12, *needs, note]
