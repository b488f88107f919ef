"""Who may do what: every route and method of the product. `kinds` explains the shorthand."""

from tests.guards.doors import accounts, cases, merging, money, office, plans, stations

DOORS = [
    door
    for module in (accounts, cases, merging, money, office, plans, stations)
    for row in module.ROWS
    for door in row
]
