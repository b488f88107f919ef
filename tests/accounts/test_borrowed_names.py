"""Imports go by name, so a licensee cannot take one that another has had."""

import pytest
from django.core.exceptions import ValidationError

from accounts.models import Licensee
from accounts.services.licensees import change_licensee
from tests.support.people import make_licensee


def rename(actor, licensee, name):
    return change_licensee(actor=actor, licensee=licensee, name=name).name


@pytest.fixture
def delta(neighbour):
    delta = make_licensee("Delta Radio")
    rename(neighbour, delta, "Old D")
    return delta


@pytest.mark.parametrize("name", ["Delta Radio", " delta  RADIO"])
def test_a_rival_cannot_borrow_a_name(delta, bayside, neighbour, name):
    with pytest.raises(ValidationError, match="“Old D” once had that name"):
        rename(neighbour, bayside, name)


def test_a_licensee_takes_its_own_name_back(delta, neighbour):
    assert rename(neighbour, delta, "Delta Radio") == "Delta Radio"


def test_an_administrator_can_pass_a_name_on(delta, bayside, neighbour, administrator):
    assert rename(administrator, bayside, "Delta Radio") == "Delta Radio"
    assert rename(neighbour, bayside, "DELTA Radio") == "DELTA Radio"


@pytest.mark.parametrize("name", ["Delta Radio", "Old D"])
def test_a_survivor_takes_any_name_that_it_absorbed(delta, bayside, neighbour, name):
    Licensee.objects.filter(pk=delta.pk).update(merged_into=bayside)
    assert rename(neighbour, bayside, name) == name
